file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(erpmeter_io STATIC ${sources})
compile_by_folder(erpmeter_io)
guide_fuzzer(erpmeter_io)
target_link_libraries(erpmeter_io PUBLIC erpmeter_engine
                      PRIVATE library::deflate library::hdf5 library::xlsxwriter tomlplusplus::tomlplusplus)
