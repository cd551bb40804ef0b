file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(erpmeter_io STATIC ${sources})
compile_by_folder(erpmeter_io)
guide_fuzzer(erpmeter_io)
target_link_libraries(erpmeter_io PUBLIC erpmeter_engine
                      PRIVATE headers::cereal headers::json headers::readstat headers::xxHash library::deflate
                              library::hdf5 library::minizip library::pugixml library::xlsxwriter library::zlib
                              tomlplusplus::tomlplusplus)
