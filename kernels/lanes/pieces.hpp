// A stretch of the trace as straight pieces, which lets one sum serve every convention.
#pragma once

#include "kernels/lanes/exact_area.hpp"
#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::lanes {

// Places count points from the start of the cut, so that their rounding does not depend on what
// else the trace holds.
template <class V>
struct Piece {
  double start;
  double width;
  V left;
  V right;
};

// The curve's segments or, where the convention has only samples, a flat step from each to the
// next.
template <class V, class Visit>
ERPMETER_LANE void for_each_piece(const Cut& cut, Rows<V> points, Visit visit) {
  const Range range = cut.points;
  if (cut.times == none || range.first == range.last) {
    for (int i = range.first; i <= range.last; ++i)
      visit(Piece<V>{1.0 * (i - range.first), 1, points[i], points[i]});
    return;
  }
  const CutCurve<V> curve = cut_curve(cut, points);
  for (int i = range.first; i < range.last; ++i) {
    const double start = i - range.first + (i == range.first ? cut.start_weight : 0);
    const double end = i + 1 - range.first - (i + 1 == range.last ? cut.end_weight : 0);
    // A window of no length still has a height.
    visit(Piece<V>{start, end > start ? end - start : 0x1p-60, curve[i], curve[i + 1]});
  }
}

// The time of a place within the cut, which need not be a whole point.
template <class V>
ERPMETER_LANE V time_at(const Plan& plan, const Step& step, V place) {
  const Range range = step.cut.points;
  const double* times = plan.reals + step.times + range.first;
  const V last(range.last - range.first);
  const V inside = select(place > V(0.0), select(place < last, place, last), V(0.0));
  const V before = floor(inside);
  const V time = lookup(times, before);
  return time + (inside - before) * (lookup(times, min(before + V(1.0), last)) - time);
}

}  // namespace erpmeter::lanes
