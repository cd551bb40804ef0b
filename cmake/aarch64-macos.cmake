# Compiles for Apple silicon on Debian. Nothing is linked, as nothing could be run.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(zig_target aarch64-macos.13.3)
include(${CMAKE_CURRENT_LIST_DIR}/Zig.cmake)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_INSTALL_NAME_TOOL unused)
