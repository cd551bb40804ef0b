# For toolchain files: compiles for `zig_target` with zig, which brings clang, libc++ and each
# system's headers. MinGW's own g++ will not do, as its std::filesystem garbles paths.
cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH checkout)
file(GLOB zig_folder ${checkout}/build/venv/lib/*/site-packages/ziglang)
if(NOT zig_folder)
  message(FATAL_ERROR "zig is missing. Run scripts/setup windows.")
endif()

# CMake wants each tool to be one program.
function(zig_tool variable tool)
  set(program ${checkout}/build/zig/${zig_target}-${tool})
  list(JOIN ARGN " " options)
  file(CONFIGURE OUTPUT ${program} @ONLY CONTENT [[#!/bin/sh
export ZIG_GLOBAL_CACHE_DIR="@checkout@/build/zig/cache" ZIG_LOCAL_CACHE_DIR="@checkout@/build/zig/cache"
exec "@zig_folder@/zig" @tool@ @options@ "$@"
]])
  file(CHMOD ${program} PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  set(${variable} ${program} PARENT_SCOPE)
endfunction()

# zig builds its runtime again for each other choice of these.
zig_tool(CMAKE_C_COMPILER cc -target ${zig_target} -O2 -s)
zig_tool(CMAKE_CXX_COMPILER c++ -target ${zig_target} -O2 -s)
zig_tool(CMAKE_AR ar)
zig_tool(CMAKE_RANLIB ranlib)

# This computer's own libraries are of no use.
set(CMAKE_FIND_ROOT_PATH ${zig_folder})
foreach(kind INCLUDE LIBRARY PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
