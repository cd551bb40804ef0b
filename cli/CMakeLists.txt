file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(erpmeter_cli ${sources})
compile_by_folder(erpmeter_cli)
# It alone parses CLI11, and need not do so again whenever a command changes.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(erpmeter_cli PROPERTIES OUTPUT_NAME erpmeter)
target_link_libraries(erpmeter_cli PRIVATE erpmeter::erpmeter fmt::fmt headers::CLI11 headers::json)

file(GLOB merp_sources CONFIGURE_DEPENDS merp/*.cpp)
add_executable(merp ${merp_sources})
compile_by_folder(merp)
target_link_libraries(merp PRIVATE erpmeter::erpmeter)
