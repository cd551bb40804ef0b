// Here the libraries are linked in, as the programs are to need no other file.
#include "base/os/library.hpp"

namespace erpmeter::os {

struct LinkedFunction {
  const char* name;
  void* address;
};

// The build writes it, and ends it with a null name.
extern "C" const LinkedFunction erpmeter_linked_functions[];  // NOLINT(*-avoid-c-arrays)

void* function_in_library(std::string_view /*library*/, int /*version*/, const char* function) {
  const LinkedFunction* row = erpmeter_linked_functions;
  while (row->name != nullptr && std::string_view(row->name) != function) ++row;
  return row->address;
}

}  // namespace erpmeter::os
