// Building the trace, and finding missing data in it.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/spline.hpp"

namespace erpmeter::lanes {

// Returns whether any lane may hold a NaN or infinity, so that clean tiles are never searched.
template <class V>
ERPMETER_LANE bool build_trace(const Plan& plan, const Trace& trace, Rows<V> samples,
                               Rows<V> curvatures, V level, Rows<V> points) {
  if (trace.offsets != none) {
    evaluate_spline(plan, trace, samples, curvatures, level, points);
    return any(!is_finite(points[0]));
  }
  const Rows<V> source = samples.from(trace.samples.first);
  const int length = trace.length;
  const V sign(trace.sign);
  V sum(0.0);
  for (int i = 0; i < length; ++i) {
    const V corrected = (source[i] - level) * sign;
    points[i] = corrected;
    sum = sum + corrected;
  }
  return any(!is_finite(sum));
}

template <class V>
ERPMETER_LANE Mask<V> has_missing_data(Rows<V> points, Range range) {
  Mask<V> missing = no_lanes<V>();
  for (int i = range.first; i <= range.last; ++i) missing = missing || !is_finite(points[i]);
  return missing;
}

}  // namespace erpmeter::lanes
