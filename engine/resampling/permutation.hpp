// Permutation tests: counting the draws that are at least as extreme as the data.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/resampling/shuffled_design.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::engine {

struct PermutationOutcome {
  double estimate = 0;
  Status status = Status::ok;  // the worst of the observed scores'
  double p = 0;
  double p_corrected = 0;
  std::uint64_t unscored = 0;
};

struct PermutationRun {
  std::uint64_t draws = 0;
  bool is_exact = false;
  std::vector<PermutationOutcome> outcomes;  // [measure][channel]
};

// Gets the draws in order, a batch at a time. The statistics are [measure][channel][draw].
using DrawObserver = std::function<void(std::uint64_t first, std::size_t count, std::uint64_t total,
                                        std::span<const double> statistics)>;

// `tails` has one for each measure.
PermutationRun run_permutation(const Executor& executor, const CompiledPlan& plan,
                               const ShuffledDesign& design, std::span<const Tail> tails,
                               std::uint64_t most_draws, std::uint64_t seed,
                               const DrawObserver& observe);

}  // namespace erpmeter::engine
