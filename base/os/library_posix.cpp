#include <dlfcn.h>
#include <fmt/format.h>

#include "base/os/library.hpp"

namespace erpmeter::os {

void* function_in_library(std::string_view library, int version, const char* function) {
  if (void* linked = dlsym(RTLD_DEFAULT, function)) return linked;
  void* loaded = dlopen(fmt::format("lib{}.so.{}", library, version).c_str(), RTLD_NOW);
  return loaded == nullptr ? nullptr : dlsym(loaded, function);
}

}  // namespace erpmeter::os
