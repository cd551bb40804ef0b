#include "base/os/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "base/errors.hpp"
#include "erpmeter/execution.hpp"

namespace erpmeter::engine {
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

}  // namespace erpmeter::engine

std::size_t erpmeter::parse_memory(std::string_view size) {
  const std::string text = lower_ascii(trim(size));
  const std::size_t unit_start = std::min(text.find_first_of("kmgt"), text.size());
  const std::string unit = text.substr(unit_start);
  const double number = parse_number(trim(text.substr(0, unit_start))).value_or(0);
  const bool has_unit = unit.size() == 1 || (unit.size() == 2 && unit.ends_with("b")) ||
                        (unit.size() == 3 && unit.ends_with("ib"));
  const double bytes =
      has_unit
          ? std::ldexp(number, 10 * (1 + static_cast<int>(std::string_view("kmgt").find(unit[0]))))
          : 0;
  if (bytes < 1 || bytes > 0x1p62)
    refuse_usage("memory \"{}\" is not a size; write it with a unit, like 512M or 16G", size);
  return static_cast<std::size_t>(bytes);
}
