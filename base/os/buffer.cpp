// A Buffer is in ordinary memory while the bound allows, and else in a mapped temporary file, whose
// pages the system can write out and take back. Its users cannot tell which.
#include "erpmeter/buffer.hpp"

#include <algorithm>
#include <cstdlib>
#include <mutex>
#include <set>

#include "base/os/file.hpp"
#include "base/os/memory.hpp"

namespace erpmeter {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::size_t least_counted_bytes = std::size_t{64} << 10;

struct Ledger {
  std::mutex mutex;
  std::multiset<std::size_t> bounds;
  std::size_t bytes_in_memory = 0;
  std::set<void*> on_disk;
};

// Never destroyed, as threads free their Buffers while the program exits.
Ledger& ledger() {
  static auto* const one = new Ledger;
  return *one;
}

bool is_large(std::size_t bytes) { return bytes >= 2 * huge_page; }

// Large Buffers tend to stay, so they leave room for those of the files that pass through. The rest
// of the bound is for everything else.
bool claim_memory(std::size_t bytes) {
  const std::scoped_lock lock(ledger().mutex);
  const std::size_t bound = ledger().bounds.empty() ? SIZE_MAX : *ledger().bounds.begin();
  if (ledger().bytes_in_memory + bytes > bound / 8 * (is_large(bytes) ? 4 : 5)) return false;
  ledger().bytes_in_memory += bytes;
  return true;
}

#ifdef ERPMETER_SANITIZE
// Spare bytes would hide an overflow.
void* allocate_in_memory(std::size_t bytes) {
  return ::operator new (bytes, std::align_val_t{cache_line}, std::nothrow);
}
void release_in_memory(void* memory) { ::operator delete (memory, std::align_val_t{cache_line}); }
#else
// glibc's own aligned blocks leave splinters that keep them from being used again, and a stream of
// files would then grow without end. So the block's true start is kept just before the aligned one.
void* allocate_in_memory(std::size_t bytes) {
  const std::size_t alignment = is_large(bytes) ? huge_page : cache_line;
  auto* block = static_cast<char*>(std::malloc(bytes + alignment));
  if (block == nullptr) return nullptr;
  void* memory = block + alignment - reinterpret_cast<std::uintptr_t>(block) % alignment;
  static_cast<void**>(memory)[-1] = block;
  // Faulting a large buffer in by small pages takes longer than filling it with scores.
  if (is_large(bytes)) os::prefer_huge_pages(memory, bytes);
  return memory;
}
void release_in_memory(void* memory) { std::free(static_cast<void**>(memory)[-1]); }
#endif

// Whether the bytes were in memory.
bool give_back(void* memory, std::size_t bytes) {
  if (bytes < least_counted_bytes) return true;
  const std::scoped_lock lock(ledger().mutex);
  if (ledger().on_disk.erase(memory) > 0) return false;
  ledger().bytes_in_memory -= bytes;
  return true;
}

void* allocate_on_disk(std::size_t bytes) {
  void* memory = os::File::temporary().map_for_writing(bytes);
  const std::scoped_lock lock(ledger().mutex);
  ledger().on_disk.insert(memory);
  return memory;
}

}  // namespace

void* detail::allocate_aligned(std::size_t bytes) {
  if (bytes >= least_counted_bytes && !claim_memory(bytes)) return allocate_on_disk(bytes);
  if (void* memory = allocate_in_memory(bytes)) return memory;
  give_back(nullptr, bytes);
  throw std::bad_alloc();
}

void detail::release_aligned(void* memory, std::size_t bytes) noexcept {
  give_back(memory, bytes) ? release_in_memory(memory) : os::unmap(memory, bytes);
}

bool os::is_on_disk(const void* buffer) {
  const std::scoped_lock lock(ledger().mutex);
  return ledger().on_disk.contains(const_cast<void*>(buffer));
}

os::MemoryBound::MemoryBound(std::size_t bytes) : bytes_(bytes) {
  const std::scoped_lock lock(ledger().mutex);
  ledger().bounds.insert(bytes);
}

os::MemoryBound::~MemoryBound() {
  const std::scoped_lock lock(ledger().mutex);
  ledger().bounds.erase(ledger().bounds.find(bytes_));
}

}  // namespace erpmeter
