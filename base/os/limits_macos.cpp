// macOS has no containers of its own, and no quotas.
#include <unistd.h>

#include <climits>

#include "base/os/limits.hpp"

namespace erpmeter::os {

std::size_t available_memory(const std::filesystem::path& /*root*/) {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
}

int cores_in_quota(const std::filesystem::path& /*root*/) { return INT_MAX; }

}  // namespace erpmeter::os
