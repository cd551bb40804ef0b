// Building the trace from original samples, and finding missing data in it.
//
// One sweep builds it, sums the samples, and takes a part along, such as a running area. A part has
// points(), the range that it wants to see; add(point, height), which gets those in order; finish();
// and its `work`, for the pace.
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

struct NoPart {
  static constexpr int work = 1;
  Range window;

  [[nodiscard]] ERPMETER_LANE Range points() const { return {window.first + 1, window.last}; }
  template <class V>
  ERPMETER_LANE void add(int /*point*/, V /*height*/) {}
  ERPMETER_LANE void finish() {}
};

template <class V>
struct Swept {
  V window_sum;
  // Whether any lane may hold a NaN or infinity, so that clean tiles are never searched.
  bool may_miss_data;
};

// Stores the points, which may take their samples' place. The part's points start after the
// window's first, and end within it.
template <class V, class Part, class Pace>
ERPMETER_APART Swept<V> sweep_trace(const Corrected<V>& given_source, int length, Range window,
                                    Rows<V> points, const Part& given_part, Pace pace) {
  // Copies that no store can reach stay in registers.
  const Corrected<V> source = given_source;
  Part part = given_part;
  const auto store = [&](int point, V& sum) {
    sum = sum + source.samples[point];
    return points[point] = source[point];
  };
  V margins = source.level;
  V sum(0.0);
  for (int point = 0; point < window.first; ++point) store(point, margins);
  for (int point = window.last + 1; point < length; ++point) store(point, margins);
  store(window.first, sum);
  const Range inner = part.points();
  for_each_row<Part::work>(inner, pace, [&](int point) { part.add(point, store(point, sum)); });
  if (window.first < window.last && inner.last < window.last) store(window.last, sum);
  part.finish();
  // Far from overflow, finite samples give finite points.
  return {sum, any(!(abs(sum) + abs(margins) < V(1e300)))};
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
