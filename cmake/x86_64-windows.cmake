# Cross-compiles for Windows on Debian, and runs the tests under Wine.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(zig_target x86_64-windows-gnu)
include(${CMAKE_CURRENT_LIST_DIR}/Zig.cmake)
zig_tool(CMAKE_RC_COMPILER rc)
set(CMAKE_CROSSCOMPILING_EMULATOR ${checkout}/scripts/wine)
