add_executable(p3_latency p3_latency.cpp)
target_link_libraries(p3_latency PRIVATE erpmeter::erpmeter)
