file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX /main.cpp$)
add_library(erpmeter_gui STATIC ${sources})
compile_by_folder(erpmeter_gui)
target_link_libraries(erpmeter_gui PUBLIC erpmeter::erpmeter PRIVATE fmt::fmt headers::json library::httplib)

add_executable(erpmeter-gui main.cpp)
target_link_libraries(erpmeter-gui PRIVATE erpmeter_gui)

file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS web/* ../report/web/*)
add_custom_command(OUTPUT page_text.cpp DEPENDS ${web_sources} ../cmake/Pages.cmake
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=page_text.cpp
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/web/embed.cmake)
target_sources(erpmeter_gui PRIVATE page_text.cpp)
set_source_files_properties(page_text.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
