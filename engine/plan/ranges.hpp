// Ranges of samples, points or rows.
#pragma once

#include <algorithm>

#include "kernels/lanes/plan.hpp"

namespace erpmeter::engine {

inline int length_of(lanes::Range range) { return range.last - range.first + 1; }

inline lanes::Range hull(lanes::Range a, lanes::Range b) {
  if (a.last < a.first) return b;
  if (b.last < b.first) return a;
  return {std::min(a.first, b.first), std::max(a.last, b.last)};
}

}  // namespace erpmeter::engine
