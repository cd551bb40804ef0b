file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(erpmeter_report STATIC ${sources})
compile_by_folder(erpmeter_report)
target_link_libraries(erpmeter_report PUBLIC erpmeter_io PRIVATE headers::json)

file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS web/*)
add_custom_command(OUTPUT page_text.cpp DEPENDS ${web_sources} ../cmake/Pages.cmake
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=page_text.cpp
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/web/embed.cmake)
target_sources(erpmeter_report PRIVATE page_text.cpp)
set_source_files_properties(page_text.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
