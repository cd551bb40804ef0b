# Loaded by native.py, so that the product and its peers are timed on the very same memory.
add_library(erpmeter_bench MODULE native.cpp)
target_link_libraries(erpmeter_bench PRIVATE erpmeter::erpmeter erpmeter_engine library::deflate)

add_executable(kernel_bench kernels.cpp)
target_link_libraries(kernel_bench PRIVATE erpmeter_kernels erpmeter_plan headers::Random123
                                           benchmark::benchmark)
