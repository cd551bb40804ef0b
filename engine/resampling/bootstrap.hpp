// The spread of a resampling's scores over its draws.
#pragma once

#include <cstdint>
#include <vector>

#include "base/moments.hpp"
#include "engine/resampling/resampling.hpp"

namespace erpmeter::engine {

// As [measure][channel], of the draws that have a score. If ranks share the draws, only the leader
// gets them.
std::vector<Moments> run_bootstrap(const Executor& executor, const CompiledPlan& plan,
                                   const Resampling& resampling, std::uint64_t draws,
                                   std::uint64_t seed, const DrawObserver& observer,
                                   bool shares_draws = false);

}  // namespace erpmeter::engine
