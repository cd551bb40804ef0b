file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(erpmeter_cli ${sources})
set_target_properties(erpmeter_cli PROPERTIES OUTPUT_NAME erpmeter)
target_link_libraries(erpmeter_cli PRIVATE erpmeter::erpmeter fmt::fmt headers::CLI11 headers::json)
