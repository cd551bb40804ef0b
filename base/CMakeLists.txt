file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(WIN32)
  set(other_systems posix|linux|macos)
elseif(APPLE)
  set(other_systems windows|linux)
else()
  set(other_systems windows|macos)
endif()
list(FILTER sources EXCLUDE REGEX "_(${other_systems}).cpp$")
if(ERPMETER_KERNELS_ONLY)
  list(FILTER sources EXCLUDE REGEX /folded.cpp$)  # which alone needs a compiled library
endif()
add_library(erpmeter_base STATIC ${sources})
compile_by_folder(erpmeter_base)
guide_fuzzer(erpmeter_base)
target_link_libraries(erpmeter_base PUBLIC fmt::fmt
                      PRIVATE ${CMAKE_DL_LIBS} headers::fast_float $<TARGET_NAME_IF_EXISTS:library::utf8proc>
                              $<TARGET_NAME_IF_EXISTS:linked_functions>)
