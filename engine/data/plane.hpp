// Points, lines and ranges, for maps and figures.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace erpmeter::engine {

struct Point {
  double x = 0;
  double y = 0;
};

using Polyline = std::vector<Point>;

inline double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

// Within float32, with room for differences.
inline bool is_drawable(double value) { return std::abs(value) < 1e30; }

// It is empty until it takes in a value.
struct Extent {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  [[nodiscard]] bool is_empty() const { return low > high; }
  [[nodiscard]] double size() const { return high - low; }
  [[nodiscard]] bool holds(double value) const { return value >= low && value <= high; }

  void take_in(double value) {
    if (is_drawable(value)) *this = {std::min(low, value), std::max(high, value)};
  }
};

}  // namespace erpmeter::engine
