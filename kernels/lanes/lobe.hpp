// The area of the lobe around a seed, between the sign changes on either side.
// The trace of a lobe measure is the whole epoch.
#pragma once

#include "kernels/lanes/exact_area.hpp"
#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sampled_area.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
struct Lobe {
  V first;
  V last;
};

// Between two positions, nearer the one where the waveform is larger. `start` if there is none.
template <class V>
ERPMETER_LANE V weighted_seed(double start, V start_value, double end, V end_value) {
  const V seed =
      (abs(start_value) * V(start) + abs(end_value) * V(end)) / (abs(start_value) + abs(end_value));
  return select(is_finite(seed), min(max(seed, V(start)), V(end)), V(start));
}

// The nearest points at or outside `inner` that lack the sign, or else the epoch's ends.
template <class V>
ERPMETER_LANE Lobe<V> widen_to_sign_changes(Rows<V> points, int length, Lobe<V> inner, V sign) {
  const auto differs = [=](int i) { return !(sign_of(points[i]) == sign && is_finite(points[i])); };
  Lobe<V> lobe{V(0.0), V(length - 1)};
  for (int forward = 0, back = length - 1; back >= 0; ++forward, --back) {
    lobe.first = select(V(forward) <= inner.first && differs(forward), V(forward), lobe.first);
    lobe.last = select(V(back) >= inner.last && differs(back), V(back), lobe.last);
  }
  return lobe;
}

// The sum of segment(i), the part from point i to i + 1, over the lobe.
template <class V, class Segment>
ERPMETER_LANE V sum_over_lobe(const Lobe<V>& lobe, int length, Segment segment) {
  V sum(0.0);
  for (int i = 0; i + 1 < length; ++i) {
    const Mask<V> inside = V(i) >= lobe.first && V(i) < lobe.last;
    if (any(inside)) sum = sum + select(inside, segment(i), V(0.0));
  }
  return sum;
}

// Missing data ends a lobe, so it can only be at the limits.
template <class V>
ERPMETER_LANE Mask<V> ends_in_missing_data(Rows<V> points, const Lobe<V>& lobe) {
  return !(is_finite(gather(points, lobe.first)) && is_finite(gather(points, lobe.last)));
}

template <class V>
ERPMETER_LANE Score<V> sampled_lobe(const Plan& plan, const Step& step, Rows<V> points) {
  const int length = step.trace.length;
  const Range window = step.window;
  const V start = points[window.first];
  const V end = points[window.last];
  const V seed = floor(weighted_seed(window.first, start, window.last, end) + V(0.5));
  const Lobe<V> lobe =
      widen_to_sign_changes(points, length, {seed, seed}, sign_of(gather(points, seed)));
  const V sum = sum_over_lobe(lobe, length, [&](int i) {
    return counted(points[i], step.area) + counted(points[i + 1], step.area);
  });

  Score<V> score{rounded_area(sum, step.area)};
  score.first_time = lookup(plan.reals + step.times, lobe.first);
  score.second_time = lookup(plan.reals + step.times, lobe.last);
  if (step.has_two_seeds) {
    score.reject_with_landmarks(start == V(0.0) && end == V(0.0), Status::no_area);
  }
  score.reject_with_landmarks(
      !(is_finite(start) && is_finite(end)) || ends_in_missing_data(points, lobe),
      Status::missing_data);
  return score;
}

// Where the curve meets zero between a lobe's limit and the next point inward, if it does.
template <class V>
ERPMETER_LANE V time_of_limit(Rows<V> points, const double* times, V limit, V inward, V sign) {
  const V outer = gather(points, limit);
  const V share = select(outer * sign < V(0.0), outer / (outer - gather(points, inward)), V(0.0));
  const V time = lookup(times, limit);
  return time + share * (lookup(times, inward) - time);
}

template <class V>
ERPMETER_LANE Score<V> exact_lobe(const Plan& plan, const Step& step, Rows<V> points) {
  const int length = step.trace.length;
  const double* times = plan.reals + step.times;
  const double* cut_times = plan.reals + step.cut.times;
  const CutCurve<V> curve = cut_curve(step.cut, points);
  const Range range = curve.range;
  const V seed =
      weighted_seed(cut_times[range.first], curve.start, cut_times[range.last], curve.end);

  V before(range.first);
  for (int i = range.first + 1; i <= range.last; ++i) {
    before = select(V(times[i]) <= seed, V(i), before);
  }
  const V past = seed - lookup(times, before);
  const Mask<V> on_point = past == V(0.0);
  const V after = select(on_point, before, before + V(1.0));
  const V left = gather(points, before);
  const V share = select(on_point, V(0.0), past / (lookup(times, after) - lookup(times, before)));
  const V sign = sign_of(left + share * (gather(points, after) - left));

  const Lobe<V> lobe = widen_to_sign_changes(points, length, {before, after}, sign);
  const V sum = sum_over_lobe(lobe, length, [&](int i) {
    return segment_area(sign * points[i], sign * points[i + 1], AreaRule{}) *
           V(times[i + 1] - times[i]);
  });

  Score<V> score{counted(sign * sum, step.area) * V(step.area.scale)};
  score.first_time =
      time_of_limit(points, times, lobe.first, min(lobe.first + V(1.0), lobe.last), sign);
  score.second_time =
      time_of_limit(points, times, lobe.last, max(lobe.last - V(1.0), lobe.first), sign);
  score.reject_with_landmarks(sign == V(0.0) || (curve.start == V(0.0) && curve.end == V(0.0)),
                              Status::no_area);
  score.reject_with_landmarks(
      !(is_finite(curve.start) && is_finite(curve.end)) || ends_in_missing_data(points, lobe),
      Status::missing_data);
  return score;
}

}  // namespace erpmeter::lanes
