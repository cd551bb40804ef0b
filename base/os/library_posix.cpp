#include <dlfcn.h>

#include "base/os/library.hpp"
#include "base/os/unix.hpp"

namespace erpmeter::os {

void* function_in_library(std::string_view library, int version, const char* function) {
  if (void* linked = dlsym(RTLD_DEFAULT, function)) return linked;
  void* loaded = dlopen(unix_like::file_of_library(library, version).c_str(), RTLD_NOW);
  return loaded == nullptr ? nullptr : dlsym(loaded, function);
}

}  // namespace erpmeter::os
