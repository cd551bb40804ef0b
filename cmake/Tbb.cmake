# Defines TBB::tbb.
find_package(TBB QUIET)
if(TBB_FOUND)
  return()
endif()

foreach(part TBB_TEST TBB_STRICT TBB_ENABLE_IPO TBBMALLOC_BUILD)
  set(${part} OFF CACHE BOOL "")
endforeach()
set(TBB_DISABLE_HWLOC_AUTOMATIC_SEARCH ON CACHE BOOL "")
block()
  # It warns against a static library, of which a process could get two. Ours would only each keep
  # threads of their own.
  set(BUILD_SHARED_LIBS OFF)
  set(CMAKE_CXX_EXTENSIONS ON)
  set(CMAKE_POLICY_DEFAULT_CMP0063 NEW)
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
  find_source(onetbb oneapi-src/oneTBB v2021.8.0)
  add_subdirectory(${source} onetbb EXCLUDE_FROM_ALL SYSTEM)
  target_compile_options(tbb PRIVATE -w)
  set_source_files_properties(${source}/src/tbb/tbb.rc TARGET_DIRECTORY tbb PROPERTIES HEADER_FILE_ONLY ON)
endblock()
