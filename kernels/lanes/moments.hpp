// Measures that weigh the whole window: its root mean square and its centroid.
#pragma once

#include "kernels/lanes/pieces.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
ERPMETER_LANE Score<V> root_mean_square(const Step& step, Rows<V> points) {
  V sum(0.0);
  double width = 0;
  for_each_piece(step.cut, points, [&](const Piece<V>& piece) {
    const V squares =
        piece.left * piece.left + piece.left * piece.right + piece.right * piece.right;
    sum = sum + squares * V(piece.width);
    width += piece.width;
  });
  return {sqrt(sum / V(3 * width))};
}

// The balance point of the shape above the window's lowest point.
template <class V>
ERPMETER_LANE Score<V> centroid_time(const Plan& plan, const Step& step, Rows<V> heights) {
  V lowest(infinity);
  V highest(-infinity);
  for_each_piece(step.cut, heights, [&](const Piece<V>& piece) {
    lowest = min(lowest, min(piece.left, piece.right));
    highest = max(highest, max(piece.left, piece.right));
  });
  const bool is_sampled = step.cut.times == none;
  const Mask<V> is_flat = lowest == highest;
  V mass(0.0);
  V moment(0.0);
  for_each_piece(step.cut, heights, [&](const Piece<V>& piece) {
    const V left = select(is_flat, V(1.0), piece.left - lowest);
    const V right = select(is_flat, V(1.0), piece.right - lowest);
    const V area = (left + right) * V(piece.width / 2);
    mass = mass + area;
    moment = moment + area * V(piece.start);
    // A sample's weight is at its own time, not along its step.
    if (!is_sampled) moment = moment + (left + right + right) * V(piece.width * piece.width / 6);
  });
  Score<V> score{time_at(plan, step, moment / mass)};
  score.flag(highest < V(0.0), Status::opposite_sign);
  return score;
}

}  // namespace erpmeter::lanes
