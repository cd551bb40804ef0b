// Baselines, means and amplitudes. Being linear, they never need the upsampled points.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::lanes {

template <class V>
ERPMETER_LANE V average_of(const Plan& plan, const Average& average, Rows<V> samples,
                           Rows<V> curvatures) {
  const int first = average.samples.first;
  const int count = average.samples.last - first + 1;
  V sum(0.0);
  if (average.weights == none) {
    for (int i = 0; i < count; ++i) sum = sum + samples[first + i];
    return sum / V(count);
  }

  // Summing deviations from one sample makes the average of a flat line exactly that line.
  const V pivot = samples[first];
  const double* weights = plan.reals + average.weights;
  for (int i = 0; i < count; ++i) sum = sum + V(weights[i]) * (samples[first + i] - pivot);
  if (average.curvature_weights != none) {
    weights = plan.reals + average.curvature_weights;
    for (int i = 0; i < count; ++i) sum = sum + V(weights[i]) * curvatures[first + i];
  }
  return pivot + sum;
}

}  // namespace erpmeter::lanes
