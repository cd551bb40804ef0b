// Corrected p values, from the most extreme value of each draw.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "engine/resampling/resampling.hpp"

namespace erpmeter::engine {

class ExtremeCounts {
 public:
  // It keeps the data's scores by reference.
  explicit ExtremeCounts(std::span<const double> scores)
      : scores_(scores), thresholds_(scores.size()), draws_(scores.size() + 1) {
    std::ranges::transform(scores, thresholds_.begin(), threshold_of);
    std::ranges::sort(thresholds_);
  }

  // Arrangements that are the same but for their order of summing must tie. A large t magnifies
  // that rounding, so the slack is wider than for a score.
  static double threshold_of(double score) { return score - 1e-10 * std::abs(score); }

  void add(std::span<const double> extremes) {
    for (const double value : extremes) ++draws_[reached_by(value)];
  }

  // For each score, the share of draws that reach it.
  [[nodiscard]] std::vector<double> p_values(bool is_exact) const {
    std::vector<std::uint64_t> at_least(draws_.size());
    std::inclusive_scan(draws_.rbegin(), draws_.rend(), at_least.rbegin());
    std::vector<double> p(scores_.size());
    std::ranges::transform(scores_, p.begin(), [&](double score) {
      return permutation_p(at_least[reached_by(threshold_of(score))], at_least[0], is_exact);
    });
    return p;
  }

 private:
  [[nodiscard]] std::size_t reached_by(double value) const {
    return std::ranges::upper_bound(thresholds_, value) - thresholds_.begin();
  }

  std::span<const double> scores_;
  std::vector<double> thresholds_;
  std::vector<std::uint64_t> draws_;  // by how many of the thresholds they reach
};

}  // namespace erpmeter::engine
