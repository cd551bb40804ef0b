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

}  // namespace erpmeter::engine
