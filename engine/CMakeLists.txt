# The plan compiler needs no threads, so the kernel tests can take it to any CPU.
file(GLOB plan_sources CONFIGURE_DEPENDS data/time_axis.cpp request/*.cpp plan/*.cpp)
add_library(erpmeter_plan STATIC ${plan_sources})
compile_by_folder(erpmeter_plan)
guide_fuzzer(erpmeter_plan)
target_link_libraries(erpmeter_plan PUBLIC erpmeter_base)

if(NOT ERPMETER_KERNELS_ONLY)
  file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS *.cpp)
  list(REMOVE_ITEM engine_sources ${plan_sources})
  add_library(erpmeter_engine STATIC ${engine_sources})
  compile_by_folder(erpmeter_engine)
  guide_fuzzer(erpmeter_engine)
  if(ERPMETER_SANITIZE)
    # Tracing the comparisons of its numeric loops would slow every test.
    target_compile_options(erpmeter_engine PRIVATE -fno-sanitize-coverage=trace-cmp)
  endif()
  target_link_libraries(erpmeter_engine PUBLIC erpmeter_plan erpmeter_kernels erpmeter_cuda TBB::tbb headers::Random123
                               headers::cereal
                        PRIVATE headers::BoostMath headers::Eigen)
  set_source_files_properties(run/machine.cpp PROPERTIES
                              COMPILE_DEFINITIONS ERPMETER_VERSION="${PROJECT_VERSION}")
endif()
