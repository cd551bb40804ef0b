# Defines library::hdf5.
if(NOT WIN32)
  find_package(HDF5 QUIET COMPONENTS C)
endif()
if(HDF5_FOUND)
  # Debian's shared HDF5 brings three dozen libraries.
  prefer_archive(hdf5 libhdf5_serial.a WITH sz z SHARED ${HDF5_C_LIBRARIES})
  target_include_directories(library::hdf5 INTERFACE ${HDF5_C_INCLUDE_DIRS})
  return()
endif()

# It probes the system in hundreds of ways, so it gets a build of its own.
include(ExternalProject)
find_source(hdf5 HDFGroup/hdf5 hdf5-1_10_8)
set(folder ${PROJECT_BINARY_DIR}/hdf5)
set(flags "-w -Wno-implicit-int -Wno-implicit-function-declaration")
set(compiler -DCMAKE_C_COMPILER=${CMAKE_C_COMPILER})
if(WIN32)
  set(compiler --toolchain ${CMAKE_TOOLCHAIN_FILE})
  # It includes this wherever there is unistd.h.
  file(CONFIGURE OUTPUT ${folder}/headers/sys/wait.h CONTENT "")
  string(APPEND flags " -I${folder}/headers")
endif()
if(TARGET zlib)
  set(own_zlib -DZLIB_INCLUDE_DIR=$<TARGET_PROPERTY:zlib,INTERFACE_INCLUDE_DIRECTORIES>
               -DZLIB_LIBRARY=$<TARGET_FILE:zlib> DEPENDS zlib)
endif()
set(unneeded BUILD_SHARED_LIBS BUILD_TESTING HDF5_BUILD_TOOLS HDF5_BUILD_UTILS HDF5_BUILD_EXAMPLES
             HDF5_BUILD_HL_LIB HDF5_BUILD_CPP_LIB HDF5_ENABLE_SZIP_SUPPORT HDF5_ENABLE_ALL_WARNINGS)
list(TRANSFORM unneeded REPLACE .+ -D\\0=OFF)
ExternalProject_Add(hdf5_build SOURCE_DIR ${source} BINARY_DIR ${folder}
  BUILD_COMMAND ${CMAKE_COMMAND} --build . --target hdf5-static INSTALL_COMMAND ""
  BUILD_BYPRODUCTS ${folder}/bin/libhdf5.a LOG_CONFIGURE ON LOG_BUILD ON LOG_OUTPUT_ON_FAILURE ON
  CMAKE_ARGS ${compiler} -Wno-dev -DCMAKE_BUILD_TYPE=Release -DCMAKE_POSITION_INDEPENDENT_CODE=ON
             -DCMAKE_C_FLAGS=${flags} "-DCMAKE_C_FLAGS_RELEASE=-O1 -DNDEBUG" ${unneeded}
             -DHDF5_ENABLE_Z_LIB_SUPPORT=ON ${own_zlib})

add_library(hdf5 INTERFACE)
add_library(library::hdf5 ALIAS hdf5)
add_dependencies(hdf5 hdf5_build)
target_include_directories(hdf5 SYSTEM INTERFACE ${source}/src ${folder} ${folder}/src)
target_link_libraries(hdf5 INTERFACE ${folder}/bin/libhdf5.a library::zlib ${CMAKE_DL_LIBS})
