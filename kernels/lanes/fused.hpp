// The fast path on original samples: one sweep for the trace, mean and running area, one for the
// peak's height, and then counting in the place of searches.
//
// It does the general code's arithmetic, so its scores have the same bits. Where it is unsure of
// any lane, the general code can therefore redo the whole tile.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/peak.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sampled_area.hpp"
#include "kernels/lanes/sweep.hpp"
#include "kernels/lanes/trace.hpp"

namespace erpmeter::lanes {

// Builds a step's trace, with what its fusion names. Returns whether data may be missing.
template <class V, class Epoch, class Convert>
ERPMETER_LANE bool sweep_fused(const Plan& plan, const Step& step,
                               const Unbuilt<V, Epoch, Convert>& source, Rows<V> tile) {
  const Fusion& fusion = step.fusion;
  const Range window = fusion.window;
  const Rows<V> points = tile.from(plan.layout.trace);
  const auto sweep = [&](const auto& part) {
    const Swept<V> swept = sweep_trace(source, step.trace.length, window, points, part);
    if (Convert::sees_samples && fusion.mean != none)
      tile[plan.layout.averages + fusion.mean] =
          swept.window_sum / V(window.last - window.first + 1);
    return swept.may_miss_data;
  };
  if (fusion.area_step == none) return sweep(NoPart<V>());
  const Step& owner = plan.steps[fusion.area_step];
  return sweep(RunningTrapezoids<V>(owner, source, points.from(owner.running_area)));
}

// The height of the highest point that exceeds both adjacent ones, or minus infinity.
template <class V, class Pace>
ERPMETER_LANE V highest_turn(Rows<V> heights, Range window, Pace pace) {
  V before = heights[window.first - 1];
  V here = heights[window.first];
  V highest(-infinity);
  for_each_row<2>(window, pace, [&](int point) {
    const V after = heights[point + 1];
    highest = max(highest, select(here > max(before, after), here, V(-infinity)));
    before = here;
    here = after;
  });
  return highest;
}

// What the fast path found, and the lanes in which that may be wrong.
template <class V, class Result>
struct Attempt {
  Result result;
  Mask<V> is_unsure;
};

// The likely peak is the true one if no other point is as high and it exceeds its neighbourhood.
template <class V, class Pace>
ERPMETER_APART Attempt<V, Peak<V>> attempt_peak(Rows<V> heights, const Step& step, Pace pace) {
  const PeakRule& rule = step.peak;
  const V top = rule.neighborhood == 0 ? highest_of(heights, step.window, pace)
                                       : highest_turn(heights, step.window, pace);
  const Located<V> place = locate(heights, step.window, top, pace);
  Mask<V> is_sure = place.count == V(1.0);
  if (rule.neighborhood > 1) {
    is_sure = is_sure && exceeds_neighborhood(top, rule.neighborhood, [&](int shift) {
                return gather(heights.from(shift), place.first);
              });
  }
  const Mask<V> lacks = rule.neighborhood > 0 ? top == V(-infinity) : no_lanes<V>();
  if (!rule.falls_back_to_highest) is_sure = is_sure || lacks;
  return {{select(lacks, V(step.window.first), place.first), top, lacks}, !is_sure};
}

// A sorted running area leads the bisection the same way whenever as many points are below its
// target, unless one of them rounds to the target. `below` and `above` are the running areas on
// either side of it, or anything nearer.
template <class V>
ERPMETER_LANE Attempt<V, Score<V>> time_by_count(const Plan& plan, const Step& step, V total,
                                                 V count, V below, V above) {
  const V target = area_target(step, total);
  const Mask<V> is_between =
      rounded_area(below, step.area) < target && target < rounded_area(above, step.area);
  return {area_time(lookup(plan.reals + step.times_by_count, count), total),
          !(is_between || total == V(0.0))};
}

template <class V, class Pace>
ERPMETER_APART Attempt<V, Score<V>> counted_area_time(const Plan& plan, const Step& step,
                                                      Rows<V> running, Pace pace) {
  const Range window = step.window;
  const V total = sampled_area(step, running);
  const V limit = running[window.last] * V(step.fraction);
  const V between = count_below(running, {window.first + 1, window.last - 1}, limit, pace);
  return time_by_count(plan, step, total, between + V(1.0),
                       gather(running.from(window.first), between),
                       gather(running.from(window.first + 1), between));
}

}  // namespace erpmeter::lanes
