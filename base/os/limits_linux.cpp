#include <unistd.h>

#include <algorithm>
#include <climits>
#include <fstream>
#include <vector>

#include "base/os/limits.hpp"
#include "base/text.hpp"

namespace erpmeter::os {
namespace {

// The folders of the process's control groups, and of those above them, whose limits bind it too.
std::vector<std::filesystem::path> control_groups(const std::filesystem::path& root,
                                                  std::string_view controller) {
  std::vector<std::filesystem::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is number:controllers:path, and version 2 names no controller.
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string_view> fields = split(line, ':');
    const std::size_t start = line.find(":/");
    if (start == std::string::npos ||
        (!fields[1].empty() && std::ranges::count(split(fields[1], ','), controller) == 0))
      continue;
    const std::filesystem::path mount =
        root / "sys/fs/cgroup" / (fields[1].empty() ? "" : controller);
    for (std::filesystem::path group = line.substr(start + 2);; group = group.parent_path()) {
      folders.push_back(mount / group);
      if (group.empty()) break;
    }
  }
  return folders;
}

}  // namespace

// "max" is no number, and so no limit.
std::size_t available_memory(const std::filesystem::path& root) {
  auto least = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  for (const std::filesystem::path& group : control_groups(root, "memory")) {
    for (const char* file : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      if (std::size_t limit = 0; std::ifstream(group / file) >> limit)
        least = std::min(least, limit);
    }
  }
  return least;
}

int cores_in_quota(const std::filesystem::path& root) {
  std::int64_t least = INT_MAX;
  for (const std::filesystem::path& group : control_groups(root, "cpu")) {
    std::int64_t quota_us = 0;
    std::int64_t period_us = 0;
    const bool has_both = (std::ifstream(group / "cpu.max") >> quota_us >> period_us) ||
                          ((std::ifstream(group / "cpu.cfs_quota_us") >> quota_us) &&
                           (std::ifstream(group / "cpu.cfs_period_us") >> period_us));
    if (has_both && quota_us > 0 && period_us > 0)
      least = std::min(least, (quota_us - 1) / period_us + 1);
  }
  return static_cast<int>(least);
}

}  // namespace erpmeter::os
