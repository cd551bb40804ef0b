add_executable(options_page options_page.cpp)
target_link_libraries(options_page PRIVATE erpmeter::erpmeter fmt::fmt)
