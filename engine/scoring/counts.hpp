// ERPSS stores whole counts, and merp's rules work on those. Each function takes equal blocks of
// numbers, with a calibration for each.
#pragma once

#include <cmath>
#include <span>

#include "engine/request/measure_catalog.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

inline void to_counts(std::span<double> samples, std::span<const int> counts_per_10_uv) {
  const std::size_t block = samples.size() / counts_per_10_uv.size();
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = std::round(samples[i] * counts_per_10_uv[i / block] / 10);
}

inline void to_microvolts(std::span<double> counts, std::span<const int> counts_per_10_uv) {
  const std::size_t block = counts.size() / counts_per_10_uv.size();
  for (std::size_t i = 0; i < counts.size(); ++i)
    counts[i] = counts[i] * 10 / counts_per_10_uv[i / block];
}

inline void scores_to_microvolts(std::span<RequestScores> scores, std::span<const Measure> measures,
                                 std::span<const int> counts_per_10_uv) {
  for (std::size_t m = 0; m < scores.size(); ++m) {
    to_microvolts(scores[m].baseline_levels, counts_per_10_uv);
    if (!is_latency(measures[m])) to_microvolts(scores[m].values, counts_per_10_uv);
  }
}

}  // namespace erpmeter::engine
