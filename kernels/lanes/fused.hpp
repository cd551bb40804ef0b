// The fast path on original samples: one sweep for the trace, mean, running area and the peak's
// height, and then counting in the place of searches.
//
// It does the general code's arithmetic, so its scores have the same bits. Where it is unsure of
// any lane, the general code can therefore redo the whole tile.
#pragma once

#include "kernels/lanes/exact_area.hpp"
#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/peak.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sampled_area.hpp"
#include "kernels/lanes/sweep.hpp"
#include "kernels/lanes/trace.hpp"

namespace erpmeter::lanes {

// The parts of a sweep, besides the running areas.

template <class V>
struct PlainMean {
  static constexpr int work = 0;
  Rows<V> samples;
  Range window;
  V* result;
  V sum = V(0.0);

  [[nodiscard]] ERPMETER_LANE Range points() const { return window; }
  ERPMETER_LANE void add(int point, V /*height*/) { sum = sum + samples[point]; }
  ERPMETER_LANE void finish() { *result = sum / V(window.last - window.first + 1); }
};

template <class V>
struct HighestPoint {
  static constexpr int work = 0;
  Range window;
  V* result;
  V highest = V(-infinity);

  [[nodiscard]] ERPMETER_LANE Range points() const { return window; }
  ERPMETER_LANE void add(int /*point*/, V height) { highest = max(highest, height); }
  ERPMETER_LANE void finish() { *result = highest; }
};

// It judges a point when it sees the next.
template <class V>
struct HighestTurn {
  static constexpr int work = 2;
  Range window;
  V* result;
  V before;
  V here;
  V highest = V(-infinity);

  [[nodiscard]] ERPMETER_LANE Range points() const { return {window.first + 1, window.last + 1}; }
  ERPMETER_LANE void add(int /*point*/, V after) {
    highest = max(highest, select(here > max(before, after), here, V(-infinity)));
    before = here;
    here = after;
  }
  ERPMETER_LANE void finish() { *result = highest; }
};

// Builds a step's trace at `points`, with the parts that its fusion names. Leaves the height of the
// likely peak in `top`, and returns what sweep_trace() does.
template <class V, class Pace>
ERPMETER_LANE bool sweep_fused(const Plan& plan, const Step& step, Rows<V> tile, V level,
                               Rows<V> points, V& top, Pace pace) {
  const Fusion& fusion = step.fusion;
  const int start = step.trace.samples.first;
  const Corrected<V> source{tile.from(start), level, step.trace.sign};
  const auto sweep = [&](auto... parts) {
    return sweep_trace(source, step.trace.length, points, pace, parts...);
  };
  const auto with_peak = [&](auto... parts) {
    if (fusion.peak_step == none) return sweep(parts...);
    const Step& owner = plan.steps[fusion.peak_step];
    const Range window = owner.window;
    if (owner.peak.neighborhood == 0) return sweep(parts..., HighestPoint<V>{window, &top});
    return sweep(parts...,
                 HighestTurn<V>{window, &top, source[window.first - 1], source[window.first]});
  };
  const auto with_mean = [&](auto... parts) {
    if (fusion.mean == none) return with_peak(parts...);
    const Range samples = plan.averages[fusion.mean].samples;
    return with_peak(parts..., PlainMean<V>{source.samples,
                                            {samples.first - start, samples.last - start},
                                            &tile[plan.layout.averages + fusion.mean]});
  };
  if (fusion.area_step == none) return with_mean();
  const Step& owner = plan.steps[fusion.area_step];
  const Rows<V> running = points.from(owner.running_area);
  // Means under `continuous` are weighted, and not left to a sweep.
  if (owner.cut.times != none) return with_peak(RunningIntegral<V>(plan, owner, source, running));
  return with_mean(RunningTrapezoids<V>(plan, owner, source, running));
}

// What the fast path found, and the lanes in which that may be wrong.
template <class V, class Result>
struct Attempt {
  Result result;
  Mask<V> is_unsure;
};

// The peak is at the sweep's `top`, if no other point is as high and it exceeds its neighbourhood.
template <class V, class Pace>
ERPMETER_APART Attempt<V, Peak<V>> peak_at(V top, Rows<V> heights, const Step& step, Pace pace) {
  const PeakRule& rule = step.peak;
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
