// The spline's equations, solved as far as the time axis allows. Each function adds its tables to
// `plan`.
#pragma once

#include <vector>

#include "engine/plan/compiled_plan.hpp"

namespace erpmeter::engine {

// Anything linear in the spline. Both lists are as long as the epoch.
struct SplineWeights {
  explicit SplineWeights(const TimeAxis& axis)
      : of_samples(axis.times_ms.size()), of_curvatures(axis.times_ms.size()) {}

  std::vector<double> of_samples;
  std::vector<double> of_curvatures;
};

lanes::SplineSum tabulate_spline_sum(SplineWeights weights, int pivot, const TimeAxis& axis,
                                     CompiledPlan& plan);

lanes::Spline tabulate_spline(lanes::Range samples, const TimeAxis& axis, CompiledPlan& plan);

}  // namespace erpmeter::engine
