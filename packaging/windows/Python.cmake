# The Python that builds runs on Linux, so the one for Windows is described by hand.
set(windows_python ${PROJECT_SOURCE_DIR}/build/conda/win-64)
find_package(Python QUIET COMPONENTS Interpreter)
if(NOT EXISTS ${windows_python}/libs/python3.lib)
  set(Python_FOUND OFF)
  return()
endif()

set(Python_VERSION 3.12)
set(Python_INCLUDE_DIRS ${windows_python}/include)
set(Python_SOSABI "")
add_library(Python::SABIModule INTERFACE IMPORTED)
target_link_libraries(Python::SABIModule INTERFACE ${windows_python}/libs/python3.lib)
add_library(Python::Module ALIAS Python::SABIModule)
