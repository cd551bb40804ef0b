#pragma once

#include <algorithm>
#include <numeric>
#include <span>

namespace erpmeter {

// Reorders the values. There must be some, and no NaN.
inline double median_of(std::span<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  if (values.size() % 2 == 1) return *middle;
  return std::midpoint(*std::max_element(values.begin(), middle), *middle);
}

}  // namespace erpmeter
