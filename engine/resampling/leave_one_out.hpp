// Scores of leave-one-out averages, in time proportional to the number of files.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/run/executor.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

// A pool is the waveforms that are averaged together: one bin of one group of files.
struct Pools {
  static constexpr int none = -1;
  std::size_t count = 0;
  std::vector<int> of_block;  // [file][bin]
  std::size_t bins = 1;
};

struct LeftOutScores {
  Scores left_out;  // [measure][file][bin][channel]; empty-bin outside any pool, or alone in one
  Scores whole;     // [measure][pool][channel], with nobody left out
};

// `waveforms` is [file][bin][channel], in doubles.
LeftOutScores leave_one_out(const Executor& executor, const CompiledPlan& plan,
                            const lanes::Waveforms& waveforms, std::size_t channels,
                            const Pools& pools);

}  // namespace erpmeter::engine
