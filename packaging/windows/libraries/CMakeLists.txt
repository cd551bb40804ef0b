# The libraries that are linked into erpmeter for Windows, from the sources that scripts/setup
# fetches. Each gets the target that cmake/Dependencies.cmake would otherwise look for.
set(sources ${PROJECT_SOURCE_DIR}/build/sources)
set_directory_properties(PROPERTIES COMPILE_OPTIONS -w INCLUDE_DIRECTORIES "")
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_EXTENSIONS ON)
set(BUILD_SHARED_LIBS OFF)

# Most are a few files, and their own builds would spend longer on probing than on compiling.
function(compile_library name)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" "FROM;EXCEPT" "FILES;HEADERS;DEFINING;USING")
  list(TRANSFORM _FILES PREPEND ${sources}/${_FROM}/)
  list(TRANSFORM _HEADERS PREPEND ${sources}/${_FROM}/)
  file(GLOB files ${_FILES})
  if(_EXCEPT)
    list(FILTER files EXCLUDE REGEX "(${_EXCEPT})[^/]*$")
  endif()
  add_library(${name} STATIC ${files})
  add_library(library::${name} ALIAS ${name})
  target_include_directories(${name} SYSTEM PUBLIC ${_HEADERS})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name})
  target_compile_definitions(${name} PRIVATE ${_DEFINING})
  target_link_libraries(${name} PUBLIC ${_USING})
endfunction()

compile_library(fmt FROM fmtlib FILES src/format.cc HEADERS include)
add_library(fmt::fmt ALIAS fmt)

compile_library(pugixml FROM pugixml FILES src/pugixml.cpp HEADERS src)

compile_library(utf8proc FROM utf8proc FILES utf8proc.c HEADERS .)
target_compile_definitions(utf8proc PUBLIC UTF8PROC_STATIC)

compile_library(deflate FROM libdeflate FILES lib/*.c lib/x86/*.c HEADERS .)
target_compile_options(deflate PRIVATE -mevex512)

compile_library(zlib FROM zlib FILES *.c EXCEPT /gz HEADERS .)
add_library(ZLIB::ZLIB ALIAS zlib)

# These two would open files by ANSI names. base/os/stdio_windows.cpp opens them instead.
compile_library(minizip FROM zlib FILES contrib/minizip/*.c EXCEPT /mini|/iowin32|/mztools
                HEADERS contrib USING zlib
                DEFINING NOCRYPT NOUNCRYPT fopen64=erpmeter_open_stream)
compile_library(xlsxwriter FROM libxlsxwriter FILES src/*.c HEADERS include USING minizip
                DEFINING USE_SYSTEM_MINIZIP USE_NO_MD5 tmpfileplus=erpmeter_temporary_stream)

add_library(httplib INTERFACE)
add_library(library::httplib ALIAS httplib)
target_include_directories(httplib SYSTEM INTERFACE ${sources}/cpp-httplib)
target_link_libraries(httplib INTERFACE ws2_32)

# Only its writer of SPSS files, which converts no text.
compile_library(readstat FROM pyreadstat HEADERS src EXCEPT /readstat_io|/readstat_parser
                FILES src/*.c src/spss/readstat_spss*.c src/spss/readstat_sav_write.c
                      src/spss/readstat_sav_compress.c)
file(CONFIGURE OUTPUT readstat/iconv.h CONTENT "typedef void* iconv_t;\n#define iconv(...) -1\n")
add_library(headers::readstat ALIAS readstat)

include(Cairo.cmake)
include(Hdf5.cmake)

foreach(part TEST STRICT ENABLE_IPO)
  set(TBB_${part} OFF CACHE BOOL "")
endforeach()
set(TBBMALLOC_BUILD OFF CACHE BOOL "")
set(TBB_DISABLE_HWLOC_AUTOMATIC_SEARCH ON CACHE BOOL "")
add_subdirectory(${sources}/onetbb onetbb EXCLUDE_FROM_ALL SYSTEM)

# What other systems load when it is needed is linked in here. base/os/library_windows.cpp finds
# the functions by name in this table.
file(READ ${PROJECT_SOURCE_DIR}/io/figures/cairo_library.hpp cairo_user)
file(READ ${PROJECT_SOURCE_DIR}/io/tables/spss_file.cpp readstat_user)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
             ${PROJECT_SOURCE_DIR}/io/figures/cairo_library.hpp ${PROJECT_SOURCE_DIR}/io/tables/spss_file.cpp)
string(REGEX MATCHALL "\"cairo_[a-z_]+|  ERPMETER_READSTAT\\([a-z_]+" functions "${cairo_user}${readstat_user}")
list(TRANSFORM functions REPLACE "\"" "")
list(TRANSFORM functions REPLACE ".*\\(" readstat_)
foreach(function IN LISTS functions)
  string(APPEND declarations "void ${function}(void);\n")
  string(APPEND rows "  {\"${function}\", ${function}},\n")
endforeach()
file(CONFIGURE OUTPUT linked_functions.c @ONLY CONTENT [[
@declarations@
const struct { const char* name; void* address; } erpmeter_linked_functions[] = {
@rows@  {0, 0}};
]])
add_library(linked_functions STATIC ${CMAKE_CURRENT_BINARY_DIR}/linked_functions.c)
target_link_libraries(linked_functions PRIVATE cairo readstat)
