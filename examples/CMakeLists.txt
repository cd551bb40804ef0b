# This also builds by itself, against an installed erpmeter.
cmake_minimum_required(VERSION 3.25)
if(NOT TARGET erpmeter::erpmeter)
  project(erpmeter_examples LANGUAGES CXX)
  find_package(erpmeter 0.1 REQUIRED)
endif()

add_executable(p3_latency p3_latency.cpp)
target_link_libraries(p3_latency PRIVATE erpmeter::erpmeter)
