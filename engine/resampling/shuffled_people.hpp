// Resamplings that permute ERPsets.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/resampling/resampling.hpp"

namespace erpmeter::engine {

// A file's waveforms, [channel][sample], in one bin or in the two of a contrast.
struct Participant {
  const double* a = nullptr;
  const double* b = nullptr;
};

// With a `first_group` of that many leading participants, group labels are shuffled. Without, the
// two bins are swapped within participants, or the one bin's sign is flipped.
Resampling shuffled_resampling(const Executor& executor, const CompiledPlan& plan,
                               const std::vector<Participant>& participants, std::size_t channels,
                               std::size_t first_group);

}  // namespace erpmeter::engine
