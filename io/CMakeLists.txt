file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(erpmeter_io STATIC ${sources})
compile_by_folder(erpmeter_io)
guide_fuzzer(erpmeter_io)
target_link_libraries(erpmeter_io PUBLIC erpmeter_engine
                      PRIVATE headers::json library::deflate library::hdf5 library::xlsxwriter
                              tomlplusplus::tomlplusplus)

file(GLOB web_sources CONFIGURE_DEPENDS viewer/web/*)
add_custom_command(OUTPUT page_text.cpp DEPENDS ${web_sources}
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=page_text.cpp
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/viewer/web/embed.cmake)
target_sources(erpmeter_io PRIVATE page_text.cpp)
set_source_files_properties(page_text.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
