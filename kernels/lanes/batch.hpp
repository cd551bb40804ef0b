// A kernel's input and output in memory.
#pragma once

#include <cstddef>
#include <cstdint>

namespace erpmeter::lanes {

// Equally spaced waveforms of Plan::samples samples each. Exactly one of the pointers is set.
struct Waveforms {
  const double* doubles = nullptr;
  const float* floats = nullptr;
  std::size_t count = 0;
  std::size_t stride = 0;  // in samples
  // Optional, and only for measuring on the CPU: which of the stored waveforms each one is.
  const std::size_t* places = nullptr;
};

// Turns each waveform into the average of the others in its pool: (total - waveform) × scale.
// The waveforms come in blocks of `channels`, and a block belongs to one pool.
struct LeaveOneOut {
  std::size_t channels = 0;
  const int* pool_of_block = nullptr;
  const double* totals = nullptr;   // [pool][channel][sample]
  const double* scales = nullptr;   // [pool]
  std::size_t blocks_per_file = 1;  // it matters only for speed
};

// [measure][waveform], with `stride` elements from one measure to the next.
struct Results {
  double* values = nullptr;
  std::uint8_t* statuses = nullptr;
  double* landmarks = nullptr;  // optional: [measure][landmark][waveform]
  std::size_t stride = 0;
  // Optional, for tests and tuning: 1 where the fast path was unsure, and left it to general code.
  std::uint8_t* handed_over = nullptr;
};

}  // namespace erpmeter::lanes
