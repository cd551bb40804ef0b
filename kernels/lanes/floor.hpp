// Measures above a floor that is raised to a share of the peak. Whatever the convention, they take
// the trace as the straight lines between its points.
#pragma once

#include "kernels/lanes/around_peak.hpp"
#include "kernels/lanes/crossing.hpp"
#include "kernels/lanes/exact_area.hpp"
#include "kernels/lanes/peak.hpp"

namespace erpmeter::lanes {

template <class V>
struct Interval {
  V start;
  V end;
};

template <class V>
struct Floor {
  V level;
  Mask<V> is_below_peak;
  Range points;        // all that a search can reach
  Interval<V> limits;  // the times at which the search ends
  V counter_time = V(not_a_number);
  Score<V> verdict{V(0.0)};  // the status that the peaks' heights give a score
};

template <class V>
ERPMETER_LANE Interval<V> times_of_window(const Plan& plan, const Step& step) {
  const double* times = plan.reals + step.cut.times;
  return {V(times[step.cut.points.first]), V(times[step.cut.points.last])};
}

template <class V>
ERPMETER_LANE V height_around(const Step& step, Rows<V> heights, V index, Score<V>& verdict) {
  if (step.reach == 0) return gather(heights, index);
  verdict.reject(reaches_outside(step, index), Status::outside_epoch);
  return sum_around(step, heights, index) / V(2 * step.reach + 1);
}

// Returns its height, and moves the end of the search on its side.
template <class V>
ERPMETER_LANE V use_counter_peak(const Plan& plan, const Step& step, Rows<V> heights, V peak_index,
                                 Floor<V>& floor) {
  const Range window = step.floor.counter_window;
  const Peak<V> counter = scan_for_peak(heights, window, step.peak, -1, V(window.first));
  if (step.peak.neighborhood == 0) {
    floor.verdict.flag(counter.index == V(window.first) || counter.index == V(window.last),
                       Status::peak_at_edge);
  } else if (step.peak.falls_back_to_highest) {
    floor.verdict.flag(counter.lacks_local_peak, Status::no_second_peak);
  } else {
    floor.verdict.reject(counter.lacks_local_peak, Status::no_second_peak);
  }
  floor.counter_time = lookup(plan.reals + step.times, counter.index);
  floor.limits = {select(counter.index < peak_index, floor.counter_time, floor.limits.start),
                  select(counter.index > peak_index, floor.counter_time, floor.limits.end)};
  if (window.first < floor.points.first) floor.points.first = window.first;
  if (window.last > floor.points.last) floor.points.last = window.last;
  return height_around(step, heights, counter.index, floor.verdict);
}

template <class V>
ERPMETER_LANE Floor<V> raise_floor(const Plan& plan, const Step& step, Rows<V> heights,
                                   V peak_index) {
  Floor<V> floor{V(0.0), no_lanes<V>(), step.cut.points, times_of_window<V>(plan, step)};
  const Range counter = step.floor.counter_window;
  const V top = height_around(step, heights, peak_index, floor.verdict);
  const V reference = counter.first > counter.last
                          ? V(0.0)
                          : use_counter_peak(plan, step, heights, peak_index, floor);
  floor.level = min(reference + V(step.floor.share) * (top - reference), top);
  // The mean around a local peak can be higher than that peak.
  floor.is_below_peak = top > reference && gather(heights, peak_index) >= floor.level;
  return floor;
}

// The one nearest the peak. If none is found, its time is that at which the search ended.
template <class V>
ERPMETER_LANE Crossing<V> crossing_of_floor(const double* times, Rows<V> heights, V peak_index,
                                            const Floor<V>& floor, int direction) {
  const Descent<V> descent = descend(heights, floor.points, peak_index, floor.level, direction);
  const V time = time_of_descent(times, heights, descent, peak_index, floor.level, direction);
  const V limit = direction < 0 ? floor.limits.start : floor.limits.end;
  const Mask<V> found = descent.found && (limit - time) * V(direction) >= V(0.0);
  return {select(found, time, limit), floor.level, found};
}

// The part of a segment that lies within an interval, with its heights above the floor.
template <class V>
struct Slice {
  V start;
  V width;
  V left;
  V right;
  V area;  // doubled
};

template <class V, class Visit>
ERPMETER_LANE void for_each_slice(const double* times, Rows<V> heights, const Floor<V>& floor,
                                  Interval<V> span, Visit visit) {
  for (int i = floor.points.first; i < floor.points.last; ++i) {
    const V start = max(V(times[i]), span.start);
    const V width = min(V(times[i + 1]), span.end) - start;
    const Mask<V> is_inside = width > V(0.0);
    if (!any(is_inside)) continue;
    const V slope = (heights[i + 1] - heights[i]) * V(1 / (times[i + 1] - times[i]));
    const V left = heights[i] - floor.level + slope * (start - V(times[i]));
    const V right = left + slope * width;
    visit(Slice<V>{start, width, left, right,
                   keep(is_inside, segment_area(left, right, AreaRule{}) * width)});
  }
}

// The first time at which the doubled area has reached the target.
template <class V>
ERPMETER_LANE V time_of_area_above(const double* times, Rows<V> heights, const Floor<V>& floor,
                                   Interval<V> span, V target) {
  const V zero(0.0);
  Slice<V> found{span.start, V(1.0), zero, zero, zero};
  V sum = zero;
  V before = zero;
  for_each_slice(times, heights, floor, span, [&](const Slice<V>& slice) {
    const Mask<V> is_needed = sum < target && slice.area > zero;
    found = {select(is_needed, slice.start, found.start),
             select(is_needed, slice.width, found.width), select(is_needed, slice.left, found.left),
             select(is_needed, slice.right, found.right), zero};
    before = select(is_needed, sum, before);
    sum = sum + slice.area;
  });
  const V wanted = (target - before) / found.width;
  return found.start +
         found.width * reach_within_segment(found.left, found.right, V(1.0), wanted, AreaRule{});
}

template <class V>
ERPMETER_LANE Score<V> area_above(const double* times, const Step& step, Rows<V> heights,
                                  const Floor<V>& floor, Interval<V> span) {
  constexpr double doubled_ms_to_seconds = 0.5 / 1000;
  V total(0.0);
  for_each_slice(times, heights, floor, span,
                 [&](const Slice<V>& slice) { total = total + slice.area; });
  if (step.operation == Operation::floor_area) return {total * V(doubled_ms_to_seconds)};
  return area_time(time_of_area_above(times, heights, floor, span, total * V(step.fraction)),
                   total);
}

// An onset or offset has the two peaks as its landmarks, and the others the ends of their stretch.
template <class V>
ERPMETER_RARELY Score<V> measure_above_floor(const Plan& plan, const Step& step, Rows<V> heights,
                                             Peak<V> peak, V peak_time) {
  const double* times = plan.reals + step.times;
  const Floor<V> floor = raise_floor(plan, step, heights, peak.index);
  const Crossing<V> onset = crossing_of_floor(times, heights, peak.index, floor, -1);
  const Crossing<V> offset = crossing_of_floor(times, heights, peak.index, floor, 1);
  Interval<V> landmarks{onset.time, offset.time};
  Score<V> score{offset.time - onset.time};
  if (step.operation == Operation::floor_crossing_time) {
    const Crossing<V>& edge = step.direction < 0 ? onset : offset;
    landmarks = {peak_time, floor.counter_time};
    score.value = edge.time;
    score.reject(!(edge.found && floor.is_below_peak), Status::no_crossing);
  } else if (step.operation == Operation::floor_width) {
    score.reject(!(onset.found && offset.found && floor.is_below_peak), Status::no_crossing);
  } else {
    if (step.floor.takes_whole_window) landmarks = times_of_window<V>(plan, step);
    score = area_above(times, step, heights, floor, landmarks);
    score.reject(!floor.is_below_peak, Status::no_area);
    if (!step.floor.takes_whole_window)
      score.flag(floor.is_below_peak && !(onset.found && offset.found), Status::no_crossing);
  }
  score.status = max(score.status, floor.verdict.status);
  score = judge_by_peak(score, step, peak, peak_time);
  const Mask<V> has_floor = is_finite(score.first_time) && is_finite(floor.verdict.value);
  score.first_time = landmarks.start;
  score.second_time = landmarks.end;
  score.floor_level = floor.level * V(step.trace.sign);
  score.reject_with_landmarks(!has_floor, Status::ok);
  return score;
}

}  // namespace erpmeter::lanes
