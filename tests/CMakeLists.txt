# These need only the kernels and the plan compiler, so they also run under QEMU.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
add_executable(kernel_tests ${kernel_sources})
compile_by_folder(kernel_tests)
target_link_libraries(kernel_tests PRIVATE erpmeter_kernels erpmeter_plan GTest::gtest_main)
add_test(NAME kernels COMMAND kernel_tests)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
  set_tests_properties(kernels PROPERTIES ENVIRONMENT "EXPECTED_BACKENDS=scalar,neon")
endif()

if(ERPMETER_KERNELS_ONLY)
  return()
endif()

file(GLOB api_sources CONFIGURE_DEPENDS api/*.cpp)
add_executable(api_tests ${api_sources})
compile_by_folder(api_tests)
target_link_libraries(api_tests PRIVATE erpmeter::erpmeter fmt::fmt GTest::gtest_main)
target_compile_definitions(api_tests PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
add_test(NAME api COMMAND api_tests)

# The tests in Python start these as if they were the programs.
if(WIN32)
  foreach(program erpmeter merp)
    file(GENERATE OUTPUT ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${program}
         CONTENT "#!/bin/sh\nexec \"${CMAKE_CROSSCOMPILING_EMULATOR}\" \"$0.exe\" \"$@\"\n"
         FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endforeach()
  return()
endif()

# The kernels' bodies run on the host here, so they need the kernels' own flag.
file(GLOB cuda_sources CONFIGURE_DEPENDS cuda/*.cpp)
add_executable(cuda_tests ${cuda_sources})
target_link_libraries(cuda_tests PRIVATE erpmeter_engine GTest::gtest_main)
target_compile_options(cuda_tests PRIVATE -fno-tree-slp-vectorize)
add_test(NAME cuda_on_host COMMAND cuda_tests --gtest_filter=-*/gpu)
add_test(NAME cuda_on_gpu COMMAND cuda_tests --gtest_filter=*/gpu)
set_tests_properties(cuda_on_gpu PROPERTIES SKIP_REGULAR_EXPRESSION "\\[  SKIPPED \\]")

if(LINUX AND NOT ERPMETER_SANITIZE)
  add_library(network_disk MODULE support/network_disk.cpp)
endif()

# Other builds only compile the fuzzer, which keeps it linted.
add_library(fuzz_parsers OBJECT fuzz/parsers.cpp)
target_link_libraries(fuzz_parsers PUBLIC merp_commands erpmeter_engine)
if(ERPMETER_SANITIZE)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_parsers)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()

add_test(NAME example COMMAND p3_latency)
set_tests_properties(example PROPERTIES PASS_REGULAR_EXPRESSION "Rare: 4[0-9.]+ ms \\(ok\\)")

find_program(QEMU_X86_64 qemu-x86_64)
if(QEMU_X86_64 AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" AND NOT ERPMETER_SANITIZE)
  add_test(NAME kernels_without_avx COMMAND ${QEMU_X86_64} -cpu qemu64 $<TARGET_FILE:kernel_tests>)
  set_tests_properties(kernels_without_avx PROPERTIES ENVIRONMENT "EXPECTED_BACKENDS=scalar,sse2")
endif()
