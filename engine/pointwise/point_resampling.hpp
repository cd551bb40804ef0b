// The features that kernels/lanes/points.hpp describes, and what the data say without any draw.
#pragma once

#include <vector>

#include "engine/pointwise/tested_waves.hpp"
#include "engine/resampling/resampling.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::engine {

struct PointResampling {
  lanes::PointTest test;
  Resampling resampling;  // with a series for each channel

  // [channel][sample]
  std::vector<double> estimates{};  // the mean, or the first group's minus the other's; none for F
  std::vector<double> dfs{};        // of t, or of F's numerator
  std::vector<double> epsilons{};   // Greenhouse and Geisser's, only for F
};

// With the tail `less` the features are negated, so that high statistics are always the extreme.
PointResampling resample_points(const Executor& executor, const TestedWaves& waves, Tail tail);

// For a two-tailed t at each of many scores, [score][person], whose people come group by group.
// The points that fill up the last channel have the statistic 0 in every draw.
PointResampling resample_scores(const Executor& executor, std::span<const double* const> scores,
                                const std::vector<std::size_t>& group_sizes);

}  // namespace erpmeter::engine
