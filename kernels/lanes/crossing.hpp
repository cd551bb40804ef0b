// Fractional peak latency: where the waveform falls to a fraction of its peak.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/peak.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
struct Descent {
  V index;  // the peak's, where nothing was found
  Mask<V> found;
};

// The first point at or below `target`, walking from the peak in `direction` within `range`.
// Lanes peak at different points, so all go together a block at a time, from the first peak until
// the last has its hit. Within a block they sweep the other way, and the last hit stands.
template <class V>
ERPMETER_LANE Descent<V> descend(Rows<V> heights, Range range, V peak_index, V target,
                                 int direction, Mask<V> wanted = !no_lanes<V>()) {
  constexpr int block = 8;
  // Positions are signed so that they grow along the way, to either side.
  const V peak_position = select(wanted, peak_index * V(direction), V(infinity));
  const int end = direction < 0 ? -range.first : range.last;
  int start = direction < 0 ? -range.last : range.first;
  while (start + block <= end && !any(peak_position < V(start + block))) start += block;
  V nearest(infinity);
  for (; start <= end && any(wanted && nearest == V(infinity)); start += block) {
    const int last = start + block - 1 < end ? start + block - 1 : end;
    V position(last);
    V hit(infinity);
    for (int i = last; i >= start; --i) {
      hit = select(position >= peak_position && heights[i * direction] <= target, position, hit);
      position = position - V(1.0);
    }
    nearest = min(nearest, hit);
  }
  const Mask<V> found = nearest < V(infinity);
  return {select(found, abs(nearest), peak_index), found};
}

template <class V>
struct Crossing {
  V time;
  V height;
  Mask<V> found;
};

// `Heights` are rows, or anything else that descend() and gather() take.
template <class V, class Heights>
ERPMETER_LANE Crossing<V> sampled_crossing(const Plan& plan, const Step& step, Heights& heights,
                                           const Peak<V>& peak, double fraction) {
  const double* times = plan.reals + step.times;
  if (fraction == 0)
    return {V(times[step.reads.first]), gather(heights, V(step.reads.first)), !no_lanes<V>()};

  const V target = V(fraction) * peak.height;
  const Descent<V> descent = descend(heights, step.reads, peak.index, target, step.direction);
  // Which margin counts as outside depends on the polarity. Published scores rest on this quirk.
  const Mask<V> outside = step.trace.sign > 0 ? descent.index > V(step.window.last)
                                              : descent.index < V(step.window.first);
  const V height = gather(heights, descent.index);
  return {lookup(times, descent.index), height, descent.found && !(outside || height == target)};
}

// When the line from one point to another has a height.
template <class V, class Heights>
ERPMETER_LANE V time_of_height(const double* times, Heights& heights, V from, V to, V height) {
  const V from_height = gather(heights, from);
  const V from_time = lookup(times, from);
  const V share =
      select(from == to, V(0.0), (height - from_height) / (gather(heights, to) - from_height));
  return from_time + share * (lookup(times, to) - from_time);
}

// Exactly when a descent passed its target.
template <class V, class Heights>
ERPMETER_LANE V time_of_descent(const double* times, Heights& heights, const Descent<V>& descent,
                                V peak_index, V target, int direction) {
  const V outer = descent.index;
  const V inner = select(outer == peak_index, outer, outer - V(direction));
  return time_of_height(times, heights, outer, inner, target);
}

template <class V, class Heights>
ERPMETER_LANE Crossing<V> exact_crossing(const Plan& plan, const Step& step, Heights& heights,
                                         const Peak<V>& peak, double fraction) {
  const V target = V(fraction) * peak.height;
  const Range range = step.cut.points;
  const Descent<V> descent = descend(heights, range, peak.index, target, step.direction);
  const V time = time_of_descent(plan.reals + step.times, heights, descent, peak.index, target,
                                 step.direction);

  const double* cut_times = plan.reals + step.cut.times;
  const Mask<V> inside = time >= V(cut_times[range.first]) && time <= V(cut_times[range.last]);
  return {time, target, descent.found && inside && peak.height > V(0.0)};
}

template <class V>
ERPMETER_LANE Crossing<V> crossing_by_size(const Plan& plan, const Step& step, Rows<V> heights,
                                           const Peak<V>& peak, double fraction) {
  const V target = V(fraction) * abs(peak.height);
  const int end = step.direction < 0 ? step.reads.first : step.reads.last;
  V index(end);
  for (int i = end; i >= step.reads.first && i <= step.reads.last; i -= step.direction) {
    const Mask<V> is_on_the_way = (V(i) - peak.index) * V(step.direction) >= V(0.0);
    index = select(is_on_the_way && abs(heights[i]) < target, V(i), index);
  }
  return {lookup(plan.reals + step.times, index), gather(heights, index), !no_lanes<V>()};
}

template <class V>
ERPMETER_APART Crossing<V> find_crossing(const Plan& plan, const Step& step, Rows<V> heights,
                                         Peak<V> peak, double fraction) {
  if (step.crossing == CrossingRule::exact)
    return exact_crossing(plan, step, heights, peak, fraction);
  if (step.crossing == CrossingRule::by_size)
    return crossing_by_size(plan, step, heights, peak, fraction);
  return sampled_crossing(plan, step, heights, peak, fraction);
}

template <class V>
ERPMETER_LANE Score<V> time_of(const Crossing<V>& crossing) {
  Score<V> score{crossing.time};
  score.reject(!crossing.found, Status::no_crossing);
  return score;
}

}  // namespace erpmeter::lanes
