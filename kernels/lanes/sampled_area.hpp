// Areas as trapezoid sums of the mapped samples, rounded to float32, and their latencies.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
ERPMETER_LANE V counted(V y, const AreaRule& rule) {
  return max(y, y * V(rule.below_zero));
}

template <class V>
ERPMETER_LANE V rounded_area(V doubled_sum, const AreaRule& rule) {
  return round_to_float32(doubled_sum * V(rule.scale));
}

// Leaves the doubled trapezoid sum up to each point of the window in `running`, which may be
// `points`.
template <class V>
ERPMETER_LANE void integrate_samples(const Step& step, Rows<V> points, Rows<V> running) {
  const AreaRule rule = step.area;
  const Range window = step.window;
  V sum(0.0);
  V before = counted(points[window.first], rule);
  running[window.first] = sum;
  ERPMETER_UNROLL_TWICE
  for (int i = window.first + 1; i <= window.last; ++i) {
    const V here = counted(points[i], rule);
    sum = sum + (before + here);
    running[i] = sum;
    before = here;
  }
}

template <class V>
ERPMETER_LANE V sampled_area(const Step& step, Rows<V> running) {
  return rounded_area(running[step.window.last], step.area);
}

// The last probe of a bisection. That is not always the point nearest the target, and a signed
// running area need not be sorted at all, so no other search gives the same answers.
template <class V>
ERPMETER_LANE Score<V> sampled_area_time(const Plan& plan, const Step& step, Rows<V> running) {
  const V total = sampled_area(step, running);
  const V target = round_to_float32(total * V(static_cast<float>(step.fraction)));
  V low(step.window.first);
  V high(step.window.last);
  V probe = low;
  V next = middle(low, high);
  for (Mask<V> searching = !(target == V(0.0)); any(searching);) {
    probe = select(searching, next, probe);
    const V area = rounded_area(gather(running, probe), step.area);
    const Mask<V> above = area > target;
    // Both ways on are worked out while the gather is under way.
    next = select(above, middle(low, probe - V(1.0)), middle(probe + V(1.0), high));
    high = select(above, probe - V(1.0), high);
    low = select(above, low, probe + V(1.0));
    searching = searching && !(area == target) && low <= high;
  }
  Score<V> score{lookup(plan.reals + step.times, probe)};
  score.reject(total == V(0.0), Status::no_area);
  return score;
}

}  // namespace erpmeter::lanes
