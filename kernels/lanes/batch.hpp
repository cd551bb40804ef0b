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
};

// [measure][waveform], with `stride` elements from one measure to the next.
struct Results {
  double* values = nullptr;
  std::uint8_t* statuses = nullptr;
  double* landmarks = nullptr;  // optional: [measure][landmark][waveform]
  std::size_t stride = 0;
};

}  // namespace erpmeter::lanes
