// Positions as vectors.
#pragma once

#include <cmath>
#include <numbers>

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine::vectors {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

inline Position operator+(const Position& a, const Position& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Position operator-(const Position& a, const Position& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Position operator*(double factor, const Position& a) {
  return {factor * a.x, factor * a.y, factor * a.z};
}

inline double dot(const Position& a, const Position& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
inline Position cross(const Position& a, const Position& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double length(const Position& a) { return std::hypot(a.x, a.y, a.z); }

}  // namespace erpmeter::engine::vectors
