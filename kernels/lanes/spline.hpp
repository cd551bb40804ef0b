// The not-a-knot cubic spline through a whole epoch, over the stretch that traces need.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sweep.hpp"

namespace erpmeter::lanes {

// Eliminates the spline's equations one by one, from an end of its stretch.
template <class V, int direction>
class Eliminator {
 public:
  ERPMETER_LANE Eliminator(const Plan& plan, Rows<V> samples, Rows<V> curvatures, int end)
      : samples_(samples),
        curvatures_(curvatures),
        inverse_steps_(plan.reals + plan.spline.inverse_steps - (direction < 0 ? 1 : 0)),
        inverse_diagonal_(plan.reals + plan.spline.inverse_diagonal),
        outer_(plan.reals + plan.spline.outer),
        slope_(slope_from(end)),
        carried_(curvatures[end]) {}

  ERPMETER_LANE void eliminate(int sample) {
    const V slope = slope_from(sample);
    carried_ = (slope - slope_) * V(inverse_diagonal_[sample]) - V(outer_[sample]) * carried_;
    curvatures_[sample] = carried_;
    slope_ = slope;
  }

 private:
  [[nodiscard]] ERPMETER_LANE V slope_from(int sample) const {
    return (samples_[sample + direction] - samples_[sample]) * V(inverse_steps_[sample]);
  }

  Rows<V> samples_;
  Rows<V> curvatures_;
  const double* inverse_steps_;
  const double* inverse_diagonal_;
  const double* outer_;
  V slope_;
  V carried_;
};

// Fills in the curvatures between the two ends, and carries a NaN at those into all of them.
// Each step waits for the one before, so two run side by side.
template <class V, class Pace>
ERPMETER_APART void solve_spline(const Plan& plan, Rows<V> samples, Rows<V> curvatures, Pace pace) {
  const int first = plan.spline.samples.first;
  const int last = plan.spline.samples.last;
  const int center = (first + last) / 2;
  Eliminator<V, 1> from_first(plan, samples, curvatures, first);
  Eliminator<V, -1> from_last(plan, samples, curvatures, last);
  for_each_row<3>({1, last - center - 1}, pace, [&](int steps) {
    from_first.eliminate(first + steps);
    from_last.eliminate(last - steps);
  });
  if (center - first == last - center) from_first.eliminate(center);

  const double* inner = plan.reals + plan.spline.inner;
  const auto substitute = [&](int sample, V neighbor) {
    return curvatures[sample] = curvatures[sample] - V(inner[sample]) * neighbor;
  };
  V before = substitute(center, curvatures[center + 1]);
  V after = before;
  // The first sample has no share of its neighbour, so it can take a spare turn.
  for_each_row<2>({1, last - center - 1}, pace, [&](int steps) {
    before = substitute(center - steps, before);
    after = substitute(center + steps, after);
  });
}

// Of the place in an interval, 0 to 1.
template <class V>
struct Cubic {
  V constant;
  V linear;
  V quadratic;
  V cubic;

  ERPMETER_LANE V operator()(V place) const {
    return constant + place * (linear + place * (quadratic + place * cubic));
  }
};

// `left` and `right` are the curvatures at the interval's ends, times its squared step.
template <class V>
ERPMETER_LANE Cubic<V> cubic_from(V start, V rise, V left, V right) {
  return {start, rise - (left + left + right), V(3.0) * left, right - left};
}

// Writes the spline's values, less `level`, at the trace's points.
template <class V, class Pace>
ERPMETER_APART void evaluate_spline(const Plan& plan, const Trace& trace, Rows<V> samples,
                                    Rows<V> curvatures, V level, Rows<V> points, Pace pace) {
  const double* steps = plan.reals + plan.spline.steps;
  const double* offsets = plan.reals + trace.offsets;
  const int* interval_end = plan.indices + trace.interval_ends;
  const Range source = trace.samples;
  const V sign(trace.sign);

  int point = 0;
  for (int i = source.first; i < source.last; ++i) {
    pace(2);
    const V squared_step(trace.sign * steps[i] * steps[i]);
    const Cubic<V> cubic =
        cubic_from((samples[i] - level) * sign, (samples[i + 1] - samples[i]) * sign,
                   curvatures[i] * squared_step, curvatures[i + 1] * squared_step);
    for (const int end = *interval_end++; point < end; ++point)
      points[point] = cubic(V(offsets[point]));
  }
}

}  // namespace erpmeter::lanes
