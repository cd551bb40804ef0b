// The not-a-knot cubic spline through a whole epoch.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::lanes {

// Needs four samples. The two passes carry a NaN or infinity anywhere into every curvature.
template <class V>
ERPMETER_LANE void solve_spline(const Plan& plan, Rows<V> samples, Rows<V> curvatures) {
  const double* steps = plan.reals + plan.spline.steps;
  const double* inverse_steps = plan.reals + plan.spline.inverse_steps;
  const double* lower = plan.reals + plan.spline.lower;
  const double* inverse_diagonal = plan.reals + plan.spline.inverse_diagonal;
  const double* upper = plan.reals + plan.spline.upper;
  const int last = plan.samples - 1;

  V here = samples[1];
  V slope_before = (here - samples[0]) * V(inverse_steps[0]);
  V carried(0.0);
  for (int i = 1; i < last; ++i) {
    const V next = samples[i + 1];
    const V slope_after = (next - here) * V(inverse_steps[i]);
    carried = (slope_after - slope_before) - V(lower[i]) * carried;
    curvatures[i] = carried;
    slope_before = slope_after;
    here = next;
  }

  carried = V(0.0);
  for (int i = last - 1; i > 0; --i) {
    carried = curvatures[i] * V(inverse_diagonal[i]) - V(upper[i]) * carried;
    curvatures[i] = carried;
  }

  // Not-a-knot: the curvature runs straight through the second and the next-to-last sample.
  curvatures[0] = curvatures[1] + (curvatures[1] - curvatures[2]) * V(steps[0] * inverse_steps[1]);
  curvatures[last] = curvatures[last - 1] + (curvatures[last - 1] - curvatures[last - 2]) *
                                                V(steps[last - 1] * inverse_steps[last - 2]);
}

// Writes the spline's values, less `level`, at the trace's points.
template <class V>
ERPMETER_LANE void evaluate_spline(const Plan& plan, const Trace& trace, Rows<V> samples,
                                   Rows<V> curvatures, V level, Rows<V> points) {
  const double* steps = plan.reals + plan.spline.steps;
  const double* offsets = plan.reals + trace.offsets;
  const int* interval_end = plan.indices + trace.interval_ends;
  const Range source = trace.samples;
  const V sign(trace.sign);

  int point = 0;
  for (int i = source.first; i < source.last; ++i) {
    const V squared_step(trace.sign * steps[i] * steps[i]);
    const V left = curvatures[i] * squared_step;
    const V right = curvatures[i + 1] * squared_step;
    const V constant = (samples[i] - level) * sign;
    const V linear = (samples[i + 1] - samples[i]) * sign - (left + left + right);
    const V quadratic = V(3.0) * left;
    const V cubic = right - left;
    for (const int end = *interval_end++; point < end; ++point) {
      const V offset(offsets[point]);
      points[point] = constant + offset * (linear + offset * (quadratic + offset * cubic));
    }
  }
}

}  // namespace erpmeter::lanes
