file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(erpmeter-gui ${sources})
compile_by_folder(erpmeter-gui)
target_link_libraries(erpmeter-gui PRIVATE erpmeter::erpmeter fmt::fmt headers::json library::httplib)
# `erpmeter gui` starts it.
add_dependencies(erpmeter_cli erpmeter-gui)

file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS web/* ../report/web/*)
add_custom_command(OUTPUT page_text.cpp DEPENDS ${web_sources} ../cmake/Pages.cmake
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=page_text.cpp
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/web/embed.cmake)
target_sources(erpmeter-gui PRIVATE page_text.cpp)
set_source_files_properties(page_text.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
