// Permutation tests: counting the draws that are at least as extreme as the data.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/resampling/resampling.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::engine {

struct PermutationOutcome {
  double estimate = 0;
  Status status = Status::ok;  // the worst of the observed scores'
  double p = 0;
  double p_corrected = 0;      // by the most extreme statistic of all channels
  double p_min_p = 0;          // by the least p of all channels
  std::uint64_t unscored = 0;  // draws
};

struct PermutationRun {
  std::uint64_t draws = 0;
  bool is_exact = false;
  std::vector<PermutationOutcome> outcomes;  // [measure][channel]
};

// `tails` has one for each measure. The ranks of a cluster job share the draws, and only the
// leader gets the p values.
PermutationRun run_permutation(const Executor& executor, const CompiledPlan& plan,
                               const Resampling& resampling, std::span<const Tail> tails,
                               std::uint64_t wanted_draws, std::uint64_t seed,
                               const DrawObserver& observer);

}  // namespace erpmeter::engine
