file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(erpmeter_io STATIC ${sources})
target_link_libraries(erpmeter_io PUBLIC erpmeter_engine
                      PRIVATE library::deflate library::xlsxwriter tomlplusplus::tomlplusplus)
