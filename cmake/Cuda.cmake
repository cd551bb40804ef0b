# Sets ERPMETER_HAS_CUDA, and enables the language if nvcc is new enough for C++20.
include(CheckLanguage)
set(ERPMETER_HAS_CUDA OFF)
if(ERPMETER_CUDA AND NOT ERPMETER_KERNELS_ONLY)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --version OUTPUT_VARIABLE nvcc_banner)
    if(nvcc_banner MATCHES "release ([0-9]+)" AND CMAKE_MATCH_1 GREATER_EQUAL 12)
      set(ERPMETER_HAS_CUDA ON)
    endif()
  endif()
endif()

if(ERPMETER_HAS_CUDA)
  # Newer devices compile the PTX that comes with the last.
  set(CMAKE_CUDA_ARCHITECTURES 75-real 80-real 90 CACHE STRING "CUDA architectures")
  # So that the program starts on a machine without CUDA.
  set(CMAKE_CUDA_RUNTIME_LIBRARY Static)
  enable_language(CUDA)
  # CMake 3.25 does not know nvcc's flag for C++20.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA_STANDARD 20)
  # -Wpedantic fails on nvcc's own output.
  set(cuda_options --fmad=false --threads=0 -Xcompiler=-Wall,-Wextra -Xptxas=--warn-on-spills)
  if(ERPMETER_WERROR)
    list(APPEND cuda_options --Werror=all-warnings -Xcompiler=-Werror -Xptxas=--warning-as-error)
  endif()
  add_compile_options("$<$<COMPILE_LANGUAGE:CUDA>:${cuda_options}>")
endif()
message(STATUS "CUDA back end: ${ERPMETER_HAS_CUDA}")
