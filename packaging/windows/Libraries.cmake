# What the libraries need on Windows alone, and those that only Windows has linked in.
target_compile_definitions(utf8proc PUBLIC UTF8PROC_STATIC)
target_compile_options(deflate PRIVATE -mevex512)
target_link_libraries(library::httplib INTERFACE ws2_32)

# These two would open files by ANSI names. base/os/stdio_windows.cpp opens them instead.
target_compile_definitions(minizip PRIVATE fopen64=erpmeter_open_stream)
target_compile_definitions(xlsxwriter PRIVATE tmpfileplus=erpmeter_temporary_stream)
get_target_property(files xlsxwriter SOURCES)
list(FILTER files EXCLUDE REGEX /tmpfileplus.c$)
set_target_properties(xlsxwriter PROPERTIES SOURCES "${files}")

# Only ReadStat's writer of SPSS files, which converts no text.
compile_library(readstat SOURCE pyreadstat HEADERS src EXCEPT /readstat_io|/readstat_parser
                FILES src/*.c src/spss/readstat_spss*.c src/spss/readstat_sav_write.c
                      src/spss/readstat_sav_compress.c)
file(CONFIGURE OUTPUT readstat/iconv.h CONTENT "typedef void* iconv_t;\n#define iconv(...) -1\n")
add_library(headers::readstat ALIAS readstat)

include(${CMAKE_CURRENT_LIST_DIR}/Cairo.cmake)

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
add_library(linked_functions STATIC ${PROJECT_BINARY_DIR}/linked_functions.c)
target_link_libraries(linked_functions PRIVATE cairo readstat)
