#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

// A number that could not be computed.
inline constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

// Numbers that differ by no more than this share of the largest behind them count as equal.
inline constexpr double relative_rounding = 1e-13;

// What one statistic is about: a measure, at a channel, in one bin or over several.
struct Topic {
  std::size_t request = 0;     // its place in the plan
  std::size_t bins_place = 0;  // among the request's topics
  std::size_t channel_place = 0;
  std::vector<int> bin_numbers;  // as scored, so 0 for a difference wave
  std::string bins;              // as tables give them: "3", "2-1" or "1,2,3"
  std::string bin_label;
  ScoredChannel channel;
  Window window;
  bool is_weighted_sum = false;  // a contrast that is more than one bin minus another
};

}  // namespace erpmeter::engine
