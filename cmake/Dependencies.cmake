# scripts/packages.txt names the Debian package of each library.
include(FetchContent)

# Makes `target` exist: from the system, or with ERPMETER_FETCH from a pinned release on GitHub.
macro(require_package package target repository tag)
  find_package(${package} QUIET)
  if(NOT TARGET ${target})
    fetch_or_fail(${package} ${repository} ${tag})
    FetchContent_MakeAvailable(${package})
  endif()
endmacro()

macro(fetch_or_fail name repository tag)
  if(NOT ERPMETER_FETCH)
    message(FATAL_ERROR "${name} is missing. Run scripts/setup build, or pass -DERPMETER_FETCH=ON.")
  endif()
  FetchContent_Declare(${name} GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag}
                       GIT_SHALLOW ON SYSTEM ${ARGN})
endmacro()

# Defines headers::`name`. Headers are the same for every architecture, so this also serves a cross
# build, and it avoids Debian's xsimd target, which links a missing xtl.
function(require_headers name header repository tag)
  find_path(${name}_INCLUDE_DIR ${header} PATHS /usr/include PATH_SUFFIXES eigen3 NO_CMAKE_FIND_ROOT_PATH)
  set(folder ${${name}_INCLUDE_DIR})
  if(NOT folder)
    fetch_or_fail(${name} ${repository} ${tag} SOURCE_SUBDIR headers-only)
    FetchContent_MakeAvailable(${name})
    string(TOLOWER ${name} lower_name)
    find_path(${name}_FETCHED_DIR ${header} PATHS ${${lower_name}_SOURCE_DIR} PATH_SUFFIXES include src
              NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH REQUIRED)
    set(folder ${${name}_FETCHED_DIR})
  endif()
  if(CMAKE_CROSSCOMPILING AND folder STREQUAL "/usr/include")
    # The rest of that folder is Linux's.
    string(REGEX MATCH "[^/]*" entry ${header})
    set(folder ${PROJECT_BINARY_DIR}/headers)
    file(MAKE_DIRECTORY ${folder})
    file(CREATE_LINK /usr/include/${entry} ${folder}/${entry} SYMBOLIC)
  endif()
  add_library(headers::${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(headers::${name} INTERFACE ${folder})
endfunction()

# Defines library::`name` for a C library that has no CMake package on Debian.
function(require_library name module fetched_target repository tag)
  find_package(PkgConfig QUIET)
  if(PkgConfig_FOUND)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
  endif()
  add_library(library::${name} INTERFACE IMPORTED GLOBAL)
  if(TARGET PkgConfig::${name})
    target_link_libraries(library::${name} INTERFACE PkgConfig::${name})
  else()
    fetch_or_fail(${name} ${repository} ${tag})
    FetchContent_MakeAvailable(${name})
    target_link_libraries(library::${name} INTERFACE ${fetched_target})
  endif()
endfunction()

require_headers(xsimd xsimd/xsimd.hpp xtensor-stack/xsimd 8.1.0)
require_headers(fast_float fast_float/fast_float.h fastfloat/fast_float v3.9.0)
require_headers(xxHash xxhash.h Cyan4973/xxHash v0.8.1)
require_headers(Random123 Random123/philox.h DEShawResearch/random123 v1.14.0)

if(ERPMETER_TESTS AND CMAKE_CROSSCOMPILING)
  # Debian ships GoogleTest's sources for builds that its library does not fit.
  set(BUILD_GMOCK OFF CACHE BOOL "Build GoogleMock")
  add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL SYSTEM)
  target_compile_options(gtest PRIVATE -w)
endif()

if(ERPMETER_KERNELS_ONLY)
  require_headers(fmt fmt/format.h fmtlib/fmt 9.1.0)
  target_compile_definitions(headers::fmt INTERFACE FMT_HEADER_ONLY)
  add_library(fmt::fmt ALIAS headers::fmt)
  return()
endif()

require_headers(BoostMath boost/math/distributions/students_t.hpp boostorg/math boost-1.81.0)
require_headers(Eigen Eigen/Core eigen-mirror/eigen 3.4.0)
require_headers(cereal cereal/cereal.hpp USCiLab/cereal v1.3.2)
require_headers(CLI11 CLI/CLI.hpp CLIUtils/CLI11 v2.1.2)
require_headers(json nlohmann/json.hpp nlohmann/json v3.11.2)

if(WIN32)
  require_headers(toml toml++/toml.h marzer/tomlplusplus v3.3.0)
  add_library(tomlplusplus::tomlplusplus ALIAS headers::toml)
  add_subdirectory(packaging/windows/libraries)
  return()
endif()

set(TBB_TEST OFF CACHE BOOL "Build oneTBB's own tests")
require_package(TBB TBB::tbb oneapi-src/oneTBB v2021.8.0)
require_package(fmt fmt::fmt fmtlib/fmt 9.1.0)
require_package(tomlplusplus tomlplusplus::tomlplusplus marzer/tomlplusplus v3.3.0)
require_library(deflate libdeflate libdeflate_static ebiggers/libdeflate v1.19)
require_library(utf8proc libutf8proc utf8proc JuliaStrings/utf8proc v2.8.0)
require_library(xlsxwriter xlsxwriter xlsxwriter jmcnamara/libxlsxwriter RELEASE_1.1.4)
require_library(minizip minizip minizip zlib-ng/minizip-ng 3.0.8)
require_library(httplib cpp-httplib httplib::httplib yhirose/cpp-httplib v0.11.4)
find_package(ZLIB REQUIRED)  # unlike libdeflate, it can inflate just the start of a stream
require_package(pugixml pugixml::pugixml zeux/pugixml v1.13)

# ReadStat is loaded when it is needed. A wheel takes along only what is linked.
require_headers(readstat readstat.h WizardMac/ReadStat v1.1.8)
if(SKBUILD)
  target_link_libraries(headers::readstat INTERFACE -Wl,--push-state,--no-as-needed readstat -Wl,--pop-state)
endif()

# Defines library::`name`, which programs take from its archive if there is one, as every shared
# library slows their start. Debian's archives are not compiled to go into a shared library.
function(prefer_archive name archive)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "" "WITH;SHARED")
  add_library(library::${name} INTERFACE IMPORTED GLOBAL)
  find_library(${name}_ARCHIVE ${archive})
  if(${name}_ARCHIVE)
    set(in_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
    target_link_libraries(library::${name} INTERFACE "$<${in_program}:${${name}_ARCHIVE};${_WITH}>"
                          "$<$<NOT:${in_program}>:${_SHARED}>")
  else()
    target_link_libraries(library::${name} INTERFACE ${_SHARED})
  endif()
endfunction()

prefer_archive(pugixml libpugixml.a SHARED pugixml::pugixml)

# Debian's shared HDF5 brings three dozen libraries.
find_package(HDF5 REQUIRED COMPONENTS C)
prefer_archive(hdf5 libhdf5_serial.a WITH sz z SHARED ${HDF5_C_LIBRARIES})
target_include_directories(library::hdf5 INTERFACE ${HDF5_C_INCLUDE_DIRS})

if(ERPMETER_TESTS)
  require_package(GTest GTest::gtest_main google/googletest release-1.12.1)
  set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "Build Google Benchmark's own tests")
  require_package(benchmark benchmark::benchmark google/benchmark v1.7.1)
endif()
