# scripts/packages.txt names the Debian package of each library. One that is missing, as all are for
# Windows, is compiled from its source and linked in.
include(${CMAKE_CURRENT_LIST_DIR}/Libraries.cmake)

require_headers(xsimd xsimd/xsimd.hpp xtensor-stack/xsimd 8.1.0)
require_headers(fast_float fast_float/fast_float.h fastfloat/fast_float v3.9.0)
require_headers(xxHash xxhash.h Cyan4973/xxHash v0.8.1)
require_headers(Random123 Random123/philox.h DEShawResearch/random123 v1.14.0)

if(ERPMETER_TESTS AND CMAKE_CROSSCOMPILING)
  # Debian ships GoogleTest's sources for builds that its library does not fit.
  set(BUILD_GMOCK OFF CACHE BOOL "Build GoogleMock")
  add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL SYSTEM)
  target_compile_options(gtest PRIVATE -w)
elseif(ERPMETER_TESTS)
  find_package(GTest REQUIRED)
  find_package(benchmark REQUIRED)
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

find_package(tomlplusplus QUIET)
if(NOT tomlplusplus_FOUND)
  require_headers(toml toml++/toml.h marzer/tomlplusplus v3.3.0)
  add_library(tomlplusplus::tomlplusplus ALIAS headers::toml)
endif()

find_package(fmt QUIET)
if(NOT fmt_FOUND)
  compile_library(fmt SOURCE fmtlib fmtlib/fmt 9.1.0 FILES src/format.cc HEADERS include)
  add_library(fmt::fmt ALIAS fmt)
endif()

find_package(pugixml QUIET)
if(pugixml_FOUND)
  prefer_archive(pugixml libpugixml.a SHARED pugixml::pugixml)
else()
  compile_library(pugixml SOURCE pugixml zeux/pugixml v1.13 FILES src/pugixml.cpp HEADERS src)
endif()

require_library(utf8proc libutf8proc SOURCE utf8proc JuliaStrings/utf8proc v2.8.0 FILES utf8proc.c HEADERS .)
require_library(deflate libdeflate SOURCE libdeflate ebiggers/libdeflate v1.14 FILES lib/*.c lib/*/*.c HEADERS .)
# Unlike libdeflate, it can inflate just the start of a stream.
set(zlib_source zlib madler/zlib v1.2.13)
require_library(zlib zlib SOURCE ${zlib_source} FILES *.c EXCEPT /gz HEADERS .)
require_library(minizip minizip SOURCE ${zlib_source} FILES contrib/minizip/*.c EXCEPT /mini|/iowin32|/mztools
                HEADERS contrib DEFINING NOCRYPT NOUNCRYPT USING library::zlib)
require_library(xlsxwriter xlsxwriter SOURCE libxlsxwriter jmcnamara/libxlsxwriter RELEASE_1.1.4
                FILES src/*.c third_party/tmpfileplus/*.c HEADERS include
                DEFINING USE_SYSTEM_MINIZIP USE_NO_MD5 USING library::minizip library::zlib)

# gui/server.cpp extends this very version. Debian compiles it, and elsewhere it is one header.
if(PkgConfig_FOUND AND NOT WIN32)
  pkg_check_modules(httplib QUIET IMPORTED_TARGET GLOBAL cpp-httplib=0.11.4)
endif()
add_library(library::httplib INTERFACE IMPORTED GLOBAL)
if(httplib_FOUND)
  target_link_libraries(library::httplib INTERFACE PkgConfig::httplib)
else()
  find_source(cpp-httplib yhirose/cpp-httplib v0.11.4)
  target_include_directories(library::httplib INTERFACE ${source})
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Tbb.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Hdf5.cmake)

if(WIN32)
  include(${PROJECT_SOURCE_DIR}/packaging/windows/Libraries.cmake)
  return()
endif()

# ReadStat is loaded when it is needed. A wheel takes along only what is linked.
require_headers(readstat readstat.h WizardMac/ReadStat v1.1.8)
find_library(readstat_LIBRARY readstat)
if(SKBUILD AND readstat_LIBRARY AND LINUX)
  target_link_libraries(headers::readstat INTERFACE -Wl,--push-state,--no-as-needed ${readstat_LIBRARY} -Wl,--pop-state)
elseif(SKBUILD AND readstat_LIBRARY)
  target_link_libraries(headers::readstat INTERFACE ${readstat_LIBRARY})
endif()
