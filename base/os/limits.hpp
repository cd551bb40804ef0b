// What the process may use: the machine's, or less in a container or a cluster job.
#pragma once

#include <cstddef>
#include <filesystem>

namespace erpmeter::os {

std::size_t available_memory(const std::filesystem::path& root = "/");

// How many cores its quota of CPU time can keep busy; INT_MAX if it has none.
int cores_in_quota(const std::filesystem::path& root = "/");

}  // namespace erpmeter::os
