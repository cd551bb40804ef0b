// The jackknife of linear measures. The score of an average is then the average of the scores, so
// each waveform is read once and no average is made.
#pragma once

#include "engine/resampling/leave_one_out.hpp"

namespace erpmeter::engine {

bool is_linear(const CompiledPlan& plan);

// `own` is the scores of the waveforms themselves, and `blocks` lists the blocks of each pool.
// Those of other blocks, and of pools with fewer than two, are left to the caller.
LeftOutScores average_scores(const Executor& executor, Scores own, std::size_t channels,
                             const std::vector<std::vector<std::size_t>>& blocks);

}  // namespace erpmeter::engine
