// Areas as plain sums of the mapped samples, and their latencies: merp's rule.
#pragma once

#include "kernels/lanes/sampled_area.hpp"

namespace erpmeter::lanes {

template <class V>
ERPMETER_LANE V counted_sum(const Step& step, Rows<V> points) {
  V sum(0.0);
  for (int i = step.window.first; i <= step.window.last; ++i)
    sum = sum + counted(points[i], step.area);
  return sum;
}

template <class V>
ERPMETER_LANE V summed_area(const Step& step, Rows<V> points) {
  return counted_sum(step, points) * V(step.area.scale);
}

// The time after the first sample that takes the sum past the fraction.
template <class V>
ERPMETER_LANE Score<V> summed_area_time(const Plan& plan, const Step& step, Rows<V> points) {
  const V target = V(step.fraction) * abs(counted_sum(step, points));
  V sum(0.0);
  V crossing(step.window.last);
  Mask<V> has_area = no_lanes<V>();
  for (int i = step.window.first; i <= step.window.last; ++i) {
    sum = sum + counted(points[i], step.area);
    has_area = has_area || abs(sum) > V(0.0);
    crossing = select(abs(sum) > target, min(crossing, V(i)), crossing);
  }
  Score<V> score{lookup(plan.reals + step.times, crossing) + V(step.point_ms)};
  score.reject(!has_area, Status::no_area);
  return score;
}

}  // namespace erpmeter::lanes
