// Exact integrals of the piecewise-linear curve through the trace, and their latencies.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sampled_area.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

// The trace with its outermost points moved in along the curve to the window's ends.
template <class V>
struct CutCurve {
  Rows<V> points;
  Range range;
  V start;
  V end;

  ERPMETER_LANE V operator[](int index) const {
    if (index == range.first) return start;
    return index == range.last ? end : points[index];
  }
  [[nodiscard]] ERPMETER_LANE V at(V index) const {
    return select(index == V(range.first), start,
                  select(index == V(range.last), end, gather(points, index)));
  }
};

template <class V>
ERPMETER_LANE CutCurve<V> cut_curve(const Cut& cut, Rows<V> points) {
  // A weight of zero must not touch the neighbour: it may be NaN, or lie outside the trace.
  const auto moved = [=](int from, int toward, double weight) {
    return weight == 0 ? points[from] : points[from] + V(weight) * (points[toward] - points[from]);
  };
  const Range range = cut.points;
  return {points, range, moved(range.first, range.first + 1, cut.start_weight),
          moved(range.last, range.last - 1, cut.end_weight)};
}

template <class V>
ERPMETER_LANE Mask<V> crosses_zero(V left, V right) {
  return min(left, right) < V(0.0) && max(left, right) > V(0.0);
}

// Twice the area of a segment of unit width. One that crosses zero is two triangles.
template <class V>
ERPMETER_LANE V segment_area(V left, V right, const AreaRule& rule) {
  const V from = counted(left, rule);
  const V to = counted(right, rule);
  return select(crosses_zero(left, right), (from * left - to * right) / (left - right), from + to);
}

// Leaves the doubled integral up to each point of the cut in `running`.
template <class V>
ERPMETER_LANE void integrate_curve(const Plan& plan, const Step& step, Rows<V> points,
                                   Rows<V> running) {
  const double* times = plan.reals + step.cut.times;
  const AreaRule rule = step.area;
  const CutCurve<V> curve = cut_curve(step.cut, points);
  V sum(0.0);
  V left = curve.start;
  running[curve.range.first] = sum;
  for (int i = curve.range.first + 1; i <= curve.range.last; ++i) {
    const V right = curve[i];
    sum = sum + segment_area(left, right, rule) * V(times[i] - times[i - 1]);
    running[i] = sum;
    left = right;
  }
}

template <class V>
ERPMETER_LANE V exact_area(const Step& step, Rows<V> running) {
  return running[step.cut.points.last] * V(step.area.scale);
}

// How far into a segment of unit width the doubled area, times `sign`, first reaches `wanted`.
template <class V>
ERPMETER_LANE V reach_within_segment(V left, V right, V sign, V wanted, const AreaRule& rule) {
  const Mask<V> crosses = crosses_zero(left, right);
  const V zero_at = left / (left - right);
  const V first_triangle = sign * counted(left, rule) * zero_at;

  // The root of a quadratic, in the form that stays accurate on a flat segment.
  const V from = abs(left);
  const V slope = select(crosses, V(0.0) - abs(right), abs(right)) - from;
  const V before_zero = wanted / (from + sqrt(max(from * from + slope * wanted, V(0.0))));
  const V after_zero = zero_at + sqrt(max(wanted - first_triangle, V(0.0)) / abs(slope));

  // If the second triangle adds nothing, only rounding can have put `wanted` beyond the first.
  const Mask<V> goes_on =
      crosses && wanted > first_triangle && sign * counted(right, rule) > V(0.0);
  const V reach = select(goes_on, after_zero, before_zero);
  return select(wanted > V(0.0), select(reach < V(1.0), reach, V(1.0)), V(0.0));
}

template <class V>
ERPMETER_LANE Score<V> exact_area_time(const Plan& plan, const Step& step, Rows<V> points,
                                       Rows<V> running) {
  const double* times = plan.reals + step.cut.times;
  const CutCurve<V> curve = cut_curve(step.cut, points);
  const Range range = curve.range;
  const V total = running[range.last];
  if (range.first == range.last) return {V(not_a_number), V(static_cast<double>(Status::no_area))};

  const V sign = sign_of(total);
  const V target = V(step.fraction) * abs(total);
  const bool is_signed = step.area.below_zero > 0;
  V segment(range.last - 1);
  for (int i = range.last - 1; i >= range.first; --i) {
    V highest = sign * running[i + 1];
    if (is_signed) {
      // A signed integral can reach the target and fall back within one segment.
      const V left = sign * curve[i];
      const V right = sign * curve[i + 1];
      const V rise = select(left > V(0.0) && right < V(0.0), left * left / (left - right), V(0.0));
      highest = max(highest, sign * running[i] + rise * V(times[i + 1] - times[i]));
    }
    segment = select(highest >= target, V(i), segment);
  }

  const V next = segment + V(1.0);
  const V start = lookup(times, segment);
  const V width = lookup(times, next) - start;
  const V wanted = (target - sign * gather(running, segment)) / width;
  Score<V> score{start + width * reach_within_segment(curve.at(segment), curve.at(next), sign,
                                                      wanted, step.area)};
  score.reject(total == V(0.0), Status::no_area);
  return score;
}

}  // namespace erpmeter::lanes
