// Building the trace, and finding missing data in it.
//
// A trace of original samples is built in one sweep with any number of parts. A part has points(),
// the range that it wants to see; add(point, height), which gets those in order; finish(); and its
// `work`, for the pace.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sweep.hpp"

namespace erpmeter::lanes {

// The points of such a trace, before they are stored.
template <class V>
struct Corrected {
  Rows<V> samples;
  V level;
  double sign;

  ERPMETER_LANE V operator[](int point) const { return (samples[point] - level) * V(sign); }
};

// Stores the points, which may take their samples' place. Returns whether any lane may hold a NaN
// or infinity, so that clean tiles are never searched.
template <class V, class Pace, class... Parts>
ERPMETER_APART bool sweep_trace(Corrected<V> source, int length, Rows<V> points, Pace pace,
                                Parts... given) {
  // Copies that no store can reach stay in registers.
  return [&](Corrected<V> own_source, Parts... parts) {
    Range shared{0, length - 1};
    ((shared = overlap(shared, parts.points())), ...);
    if (shared.last < shared.first) shared = {length, length - 1};

    V sum(0.0);
    const auto visit = [&](int point, [[maybe_unused]] bool is_shared) {
      const V height = own_source[point];
      ((is_shared || contains(parts.points(), point) ? parts.add(point, height) : void()), ...);
      points[point] = height;
      sum = sum + height;
    };
    for (int point = 0; point < shared.first; ++point) visit(point, false);
    for_each_row<(1 + ... + Parts::work)>(shared, pace, [&](int point) { visit(point, true); });
    for (int point = shared.last + 1; point < length; ++point) visit(point, false);
    (parts.finish(), ...);
    return any(!is_finite(sum));
  }(source, given...);
}

// For a part that no sweep has taken along.
template <class V, class Part, class Pace>
ERPMETER_APART void sweep_alone(Rows<V> points, const Part& given, Pace pace) {
  Part part = given;
  for_each_row<Part::work>(part.points(), pace, [&](int point) { part.add(point, points[point]); });
  part.finish();
}

template <class V>
ERPMETER_LANE Mask<V> has_missing_data(Rows<V> points, Range range) {
  Mask<V> missing = no_lanes<V>();
  for (int i = range.first; i <= range.last; ++i) missing = missing || !is_finite(points[i]);
  return missing;
}

}  // namespace erpmeter::lanes
