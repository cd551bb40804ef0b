#include "erpmeter/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

namespace erpmeter::detail {

void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const bool is_large = bytes >= 2 * huge_page;
  void* memory = nullptr;
  if (posix_memalign(&memory, is_large ? huge_page : cache_line, std::max(bytes, cache_line)) !=
      0) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  // Faulting a large buffer in by small pages takes longer than filling it with scores.
  if (is_large) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void release_aligned(void* memory) noexcept { std::free(memory); }

}  // namespace erpmeter::detail
