cmake_minimum_required(VERSION 3.25)
project(erpmeter VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Scores event-related potentials, with ERPLAB's numbers")

option(ERPMETER_TESTS "Build the tests, examples and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(ERPMETER_KERNELS_ONLY "Build only the kernels and their tests, for cross-compiling" OFF)
option(ERPMETER_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(ERPMETER_WERROR "Treat compiler warnings as errors" OFF)
option(ERPMETER_FETCH "Download the libraries that are not installed (untested)" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(kernels)
add_subdirectory(engine)
if(NOT ERPMETER_KERNELS_ONLY)
  add_subdirectory(io)
  add_subdirectory(api)
  add_subdirectory(cli)
endif()

if(ERPMETER_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(NOT ERPMETER_KERNELS_ONLY)
    add_subdirectory(examples)
    add_subdirectory(bench)
  endif()
endif()
