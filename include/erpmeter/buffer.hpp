// A std::vector for bulk numbers: aligned for vector loads, and left uninitialised when resized.
// Beyond a run's bound on memory, it lies in a temporary file.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace erpmeter {
namespace detail {

void* allocate_aligned(std::size_t bytes);
void release_aligned(void* memory, std::size_t bytes) noexcept;

template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept {
    release_aligned(memory, count * sizeof(T));
  }
  void construct(T* place) noexcept { ::new (static_cast<void*>(place)) T; }

  bool operator==(const BufferAllocator&) const = default;
};

}  // namespace detail

template <class T>
using Buffer = std::vector<T, detail::BufferAllocator<T>>;

}  // namespace erpmeter
