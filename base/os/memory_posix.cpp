#include <sys/mman.h>
#include <unistd.h>

#include <fstream>

#include "base/os/memory.hpp"

namespace erpmeter::os {
namespace {

std::size_t page_bytes() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

void advise(std::span<const std::byte> bytes, int advice) {
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(bytes.data()) % page_bytes();
  madvise(const_cast<std::byte*>(bytes.data()) - into_page, into_page + bytes.size(), advice);
}

}  // namespace

std::size_t anonymous_memory() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::size_t of_files = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> of_files;
  return (resident - of_files) * page_bytes();
}

void announce_read(std::span<const std::byte> bytes) { advise(bytes, MADV_WILLNEED); }

void put_away(std::span<const std::byte> bytes) { advise(bytes, MADV_DONTNEED); }

void prefer_huge_pages(void* memory, std::size_t bytes) { madvise(memory, bytes, MADV_HUGEPAGE); }

}  // namespace erpmeter::os
