add_library(erpmeter_program STATIC console.cpp program.cpp)
target_link_libraries(erpmeter_program PUBLIC erpmeter::erpmeter PRIVATE fmt::fmt headers::CLI11)

add_executable(erpmeter_cli main.cpp)
set_target_properties(erpmeter_cli PROPERTIES OUTPUT_NAME erpmeter)
target_link_libraries(erpmeter_cli PRIVATE erpmeter_program)

if(ERPMETER_MPI AND NOT SKBUILD)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(TARGET MPI::MPI_C)
  add_executable(erpmeter-mpi mpi/main.cpp)
  target_compile_definitions(erpmeter-mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(erpmeter-mpi PRIVATE erpmeter_program MPI::MPI_C)
  # Only on request, so that packages do not depend on MPI.
  install(TARGETS erpmeter-mpi COMPONENT mpi EXCLUDE_FROM_ALL)
endif()

add_library(merp_commands STATIC merp/command_file.cpp merp/printer.cpp)
guide_fuzzer(merp_commands)
target_link_libraries(merp_commands PUBLIC erpmeter::erpmeter)
add_executable(merp merp/main.cpp)
target_link_libraries(merp PRIVATE merp_commands)
