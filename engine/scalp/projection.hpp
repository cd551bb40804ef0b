// The head seen from above: the equator is the unit circle, the nose is at +y, and the right ear at
// +x. A point's distance from the middle is in proportion to its angle from the vertex.
#pragma once

#include <cmath>

#include "engine/data/plane.hpp"
#include "engine/data/position_math.hpp"
#include "engine/data/positions.hpp"

namespace erpmeter::engine {

inline Point project(const Position& position) {
  const double across = std::hypot(position.x, position.y);
  const double radius = std::atan2(across, position.z) / vectors::radians_per_degree / 90;
  if (across == 0) return {0, -radius};
  return {-radius * position.y / across, radius * position.x / across};
}

inline Position direction_at(Point point) {
  return from_angles(90 * distance(point, {}),
                     std::atan2(point.x, point.y) / vectors::radians_per_degree);
}

// Degrees are clockwise from the nose.
inline Point on_ray(double degrees, double radius) {
  const double angle = degrees * vectors::radians_per_degree;
  return {radius * std::sin(angle), radius * std::cos(angle)};
}

inline Polyline circle_of(double radius) {
  Polyline circle;
  for (int degrees = 0; degrees <= 360; degrees += 3) circle.push_back(on_ray(degrees, radius));
  return circle;
}

}  // namespace erpmeter::engine
