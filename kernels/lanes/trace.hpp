// Building a trace that is not upsampled, and finding missing data in any.
//
// One sweep builds it, sums it, and takes a part along, such as a running area. A part has
// points(), the range that it wants to see; add(point, height), which gets those in order;
// finish(), which gives its total; and its `work`, for the pace.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sweep.hpp"

namespace erpmeter::lanes {

// Turns samples into heights.
template <class V>
struct Correction {
  static constexpr bool sees_samples = true;
  V level;
  double sign;

  ERPMETER_LANE V operator()(V value) const { return (value - level) * V(sign); }
  ERPMETER_LANE V operator()(int /*sample*/, V value) const { return (*this)(value); }
};

// The points of a trace before they are stored: convert(index, value) of an epoch's values from
// `start`.
template <class V, class Epoch, class Convert>
struct Unbuilt {
  const Epoch& epoch;
  int start;
  Convert convert;

  ERPMETER_LANE V operator[](int point) const {
    return convert(start + point, epoch.at(start + point));
  }
};

template <class V>
struct NoPart {
  static constexpr int work = 0;

  ERPMETER_LANE void add(int /*point*/, V /*height*/) {}
  ERPMETER_LANE V finish() { return V(0.0); }
};

template <class V>
struct Swept {
  V window_sum;  // of the samples, if the source sees them
  // Whether any lane may hold a NaN or infinity, so that clean tiles are never searched.
  bool may_miss_data;
};

// The part's points are the window's, without the first.
template <class V, class Epoch, class Convert, class Part>
ERPMETER_APART Swept<V> sweep_trace(const Unbuilt<V, Epoch, Convert>& source, int length,
                                    Range window, Rows<V> points, const Part& given) {
  // Copies that no store can reach stay in registers.
  const Convert convert = source.convert;
  const int start = source.start;
  Part part = given;
  const auto store = [&](int index, V value, V& sum) {
    const V height = convert(index, value);
    sum = sum + (Convert::sees_samples ? value : height);
    return points[index - start] = height;
  };
  const auto store_one = [&](int point, V& sum) {
    return store(start + point, source.epoch.at(start + point), sum);
  };

  V sum(0.0);
  V others = store_one(window.first, sum);
  for (int point = 0; point < window.first; ++point) store_one(point, others);
  source.epoch.template for_each_sample<4 + Part::work>(
      {start + window.first + 1, start + window.last}, [&](int index, V value) {
        // An area's total shows missing data too, so then only a mean needs the sum.
        V unused(0.0);
        part.add(index - start,
                 store(index, value, Convert::sees_samples || Part::work == 0 ? sum : unused));
      });
  for (int point = window.last + 1; point < length; ++point) store_one(point, others);
  others = others + part.finish();
  // Far from overflow, one finite height and finite samples make all heights finite.
  return {sum, any(!(abs(sum) + abs(others) < V(1e300)))};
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
