#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>

#include "base/os/memory.hpp"

namespace erpmeter::os {
namespace {

std::size_t page_bytes() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

void advise(std::span<const std::byte> bytes, int advice) {
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(bytes.data()) % page_bytes();
  madvise(const_cast<std::byte*>(bytes.data()) - into_page, into_page + bytes.size(), advice);
}

}  // namespace

void announce_read(std::span<const std::byte> bytes) { advise(bytes, MADV_WILLNEED); }

void put_away(std::span<const std::byte> bytes) { advise(bytes, MADV_DONTNEED); }

}  // namespace erpmeter::os
