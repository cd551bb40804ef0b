// The bound on memory. Bulk data is all in Buffers, which go to disk once they have had their
// share.
#pragma once

#include <cstddef>
#include <span>

namespace erpmeter::os {

// What the process holds now, apart from mapped files.
std::size_t anonymous_memory();

// Starts reading these bytes of a mapped file, and no others.
void announce_read(std::span<const std::byte> bytes);

// Whether the Buffer that starts there is in a temporary file.
bool is_on_disk(const void* buffer);
// For a part of such a Buffer that is done with for now: it keeps its contents, but no longer
// counts as this process's memory.
void put_away(std::span<const std::byte> bytes);

void prefer_huge_pages(void* memory, std::size_t bytes);

// While it lives, the whole process's Buffers keep within it. Of several, the lowest counts.
class MemoryBound {
 public:
  explicit MemoryBound(std::size_t bytes);
  MemoryBound(const MemoryBound&) = delete;
  MemoryBound& operator=(const MemoryBound&) = delete;
  ~MemoryBound();

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  std::size_t bytes_;
};

}  // namespace erpmeter::os
