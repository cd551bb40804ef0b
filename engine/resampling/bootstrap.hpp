// The spread of a resampling's scores over its draws.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/moments.hpp"
#include "engine/resampling/resampling.hpp"

namespace erpmeter::engine {

// The scores of any draws that are asked for. Any thread may ask.
struct DrawnScores {
  std::size_t cells = 0;  // [measure][channel]
  std::size_t draws_per_batch = 0;
  Fingerprint fingerprint{};
  std::function<Buffer<double>(std::uint64_t first, std::size_t count)> of{};  // [cell][draw]
};

// They must not outlive the executor.
DrawnScores drawn_scores(const Executor& executor, std::shared_ptr<const CompiledPlan> plan,
                         std::shared_ptr<const Resampling> resampling, std::uint64_t draws,
                         std::uint64_t seed);

// Of each cell, over the draws that have a score. If ranks share the draws, only the leader gets
// them.
std::vector<Moments> run_bootstrap(const Executor& executor, const DrawnScores& scores,
                                   std::uint64_t draws, const DrawObserver& observer,
                                   bool shares_draws = false);

}  // namespace erpmeter::engine
