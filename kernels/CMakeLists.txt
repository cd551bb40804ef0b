add_library(erpmeter_kernels STATIC cpu/dispatch.cpp cpu/scalar.cpp)
target_link_libraries(erpmeter_kernels PUBLIC headers::Random123 PRIVATE headers::xsimd headers::xxHash)

# g++ 12's SLP vectoriser deletes a double -> float -> double round trip, which areas rely on.
target_compile_options(erpmeter_kernels PRIVATE -fno-math-errno -fno-tree-slp-vectorize)

# g++ would regroup and reorder a sweep's operations until they no longer fit the registers.
target_compile_options(erpmeter_kernels PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-reassoc;-fno-tree-ter>")

# clang flattens only one level of calls, which would leave lanes in memory.
if(CMAKE_CXX_COMPILER_ID MATCHES Clang AND NOT ERPMETER_SANITIZE)
  target_compile_options(erpmeter_kernels PRIVATE "SHELL:-mllvm -inline-threshold=3000")
endif()

# Only these files are compiled for more than the architecture's baseline.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(erpmeter_kernels PRIVATE cpu/sse2.cpp cpu/avx2.cpp cpu/avx512.cpp)
  set(avx512_options -mavx512f -mavx512cd -mavx512dq)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # g++ 12 warns inside its own AVX-512 header.
    list(APPEND avx512_options -Wno-uninitialized -Wno-maybe-uninitialized)
  elseif(WIN32)
    list(APPEND avx512_options -mevex512)  # which zig turns off by itself
  endif()
  set_source_files_properties(cpu/avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(cpu/avx512.cpp PROPERTIES COMPILE_OPTIONS "${avx512_options}")
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  target_sources(erpmeter_kernels PRIVATE cpu/neon.cpp)
endif()

if(NOT ERPMETER_KERNELS_ONLY)
  add_library(erpmeter_cuda STATIC cuda/backend.cpp cuda/pipeline.cpp)
  target_link_libraries(erpmeter_cuda PUBLIC headers::Random123)
  if(ERPMETER_HAS_CUDA)
    target_sources(erpmeter_cuda PRIVATE cuda/cuda_device.cu)
  else()
    target_sources(erpmeter_cuda PRIVATE cuda/no_device.cpp)
  endif()
endif()
