// xxHash, compiled into each back end for its instruction set. All give the same sums.
#pragma once

#define XXH_INLINE_ALL
// Waveforms follow each other, so this fetches the next ones, which may lie in another page.
#define XXH_PREFETCH_DIST 4096
#include <xxhash.h>

#include <cstddef>
#include <cstdint>

namespace erpmeter::cpu {

static inline void checksums(const std::byte* blocks, std::size_t block_bytes, std::size_t count,
                             std::uint32_t* sums) {
  for (std::size_t i = 0; i < count; ++i)
    sums[i] = static_cast<std::uint32_t>(XXH3_64bits(blocks + i * block_bytes, block_bytes));
}

}  // namespace erpmeter::cpu
