#include "engine/statistics/histogram.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace erpmeter::engine {
namespace {

std::int64_t bar_of(double value, double width) {
  return static_cast<std::int64_t>(std::floor(value / width));
}

}  // namespace

void Histogram::cover(double lowest, double highest) {
  constexpr double most_bars = 64;
  constexpr double rounding = 1e-9;
  lowest_ = counts_.empty() ? lowest : std::min(lowest, lowest_);
  highest_ = counts_.empty() ? highest : std::max(highest, highest_);
  const double narrowest = std::max({highest_ / most_bars - lowest_ / most_bars,
                                     rounding * std::max(-lowest_, highest_), rounding * rounding});
  const double width = std::ldexp(1.0, std::ilogb(narrowest) + 1);

  const std::int64_t first = bar_of(lowest_, width);
  std::vector<std::uint64_t> counts(bar_of(highest_, width) - first + 1);
  for (std::int64_t i = 0; i < std::ssize(counts_); ++i)
    counts[bar_of(static_cast<double>(first_ + i) * width_, width) - first] += counts_[i];
  counts_ = std::move(counts);
  first_ = first;
  width_ = width;
}

void Histogram::add(std::span<const double> values) {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -lowest;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  if (lowest > highest) return;
  if (counts_.empty() || lowest < lowest_ || highest > highest_) cover(lowest, highest);
  for (const double value : values) {
    if (std::isfinite(value)) ++counts_[bar_of(value, width_) - first_];
  }
}

}  // namespace erpmeter::engine
