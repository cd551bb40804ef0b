# HDF5 probes the system in hundreds of ways, so it gets a build of its own.
include(ExternalProject)
set(folder ${CMAKE_CURRENT_BINARY_DIR}/hdf5)
# It includes this wherever there is unistd.h.
file(CONFIGURE OUTPUT hdf5/headers/sys/wait.h CONTENT "")
set(unneeded BUILD_SHARED_LIBS BUILD_TESTING HDF5_BUILD_TOOLS HDF5_BUILD_UTILS HDF5_BUILD_EXAMPLES
             HDF5_BUILD_HL_LIB HDF5_BUILD_CPP_LIB HDF5_ENABLE_SZIP_SUPPORT HDF5_ENABLE_ALL_WARNINGS)
list(TRANSFORM unneeded REPLACE .+ -D\\0=OFF)
ExternalProject_Add(hdf5_build SOURCE_DIR ${sources}/hdf5 BINARY_DIR ${folder}
  CMAKE_ARGS --toolchain ${CMAKE_TOOLCHAIN_FILE} -Wno-dev -DCMAKE_BUILD_TYPE=Release ${unneeded}
             "-DCMAKE_C_FLAGS=-w -Wno-implicit-int -I${folder}/headers"
             "-DCMAKE_C_FLAGS_RELEASE=-O1 -DNDEBUG" -DHDF5_ENABLE_Z_LIB_SUPPORT=ON
             -DZLIB_INCLUDE_DIR=${sources}/zlib -DZLIB_LIBRARY=$<TARGET_FILE:zlib>
  BUILD_COMMAND ${CMAKE_COMMAND} --build . --target hdf5-static
  BUILD_BYPRODUCTS ${folder}/bin/libhdf5.a INSTALL_COMMAND ""
  LOG_CONFIGURE ON LOG_BUILD ON LOG_OUTPUT_ON_FAILURE ON DEPENDS zlib)

add_library(hdf5 INTERFACE)
add_library(library::hdf5 ALIAS hdf5)
add_dependencies(hdf5 hdf5_build)
target_include_directories(hdf5 SYSTEM INTERFACE ${sources}/hdf5/src ${folder} ${folder}/src)
target_link_libraries(hdf5 INTERFACE ${folder}/bin/libhdf5.a zlib)
