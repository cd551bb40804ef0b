# Loaded by run.py, so that the product and its peers are timed on the very same memory.
add_library(erpmeter_bench MODULE native.cpp)
target_link_libraries(erpmeter_bench PRIVATE erpmeter::erpmeter erpmeter_engine library::deflate)
