#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "base/os/memory.hpp"

namespace erpmeter::os {
namespace {

// A group's limit also binds those below it. "max" is no number, and so no limit.
std::size_t least_limit(const std::filesystem::path& mount, std::filesystem::path group,
                        const char* file, std::size_t least) {
  for (;; group = group.parent_path()) {
    if (std::size_t limit = 0; std::ifstream(mount / group / file) >> limit)
      least = std::min(least, limit);
    if (group.empty()) return least;
  }
}

std::size_t page_bytes() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

}  // namespace

std::size_t available_memory(const std::filesystem::path& root) {
  std::size_t least = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes();
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is number:controllers:path, and version 2 names no controller.
  for (std::string line; std::getline(groups, line);) {
    const std::size_t start = line.find(":/");
    if (start == std::string::npos) continue;
    const std::string group = line.substr(start + 2);
    if (line.starts_with("0::")) {
      for (const char* file : {"memory.max", "memory.high"})
        least = least_limit(mount, group, file, least);
    } else if (line.find("memory") < start) {
      least = least_limit(mount / "memory", group, "memory.limit_in_bytes", least);
    }
  }
  return least;
}

std::size_t anonymous_memory() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::size_t of_files = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> of_files;
  return (resident - of_files) * page_bytes();
}

void announce_read(std::span<const std::byte> bytes) {
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(bytes.data()) % page_bytes();
  madvise(const_cast<std::byte*>(bytes.data()) - into_page, into_page + bytes.size(),
          MADV_WILLNEED);
}

void prefer_huge_pages(void* memory, std::size_t bytes) { madvise(memory, bytes, MADV_HUGEPAGE); }

}  // namespace erpmeter::os
