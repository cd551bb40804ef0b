// The first stage of a tile: the spline, and baselines, means and amplitudes. Being linear, those
// never need the upsampled points.
#pragma once

#include "kernels/lanes/epoch.hpp"
#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/spline.hpp"
#include "kernels/lanes/sweep.hpp"

namespace erpmeter::lanes {

// For one that is not upsampled.
template <class V, class Epoch>
ERPMETER_LANE V average_of(const Plan& plan, const Average& average, const Epoch& epoch) {
  const int first = average.samples.first;
  V sum(0.0);
  if (average.weights == none) {
    epoch.template for_each_sample<3>(average.samples,
                                      [&](int /*sample*/, V value) { sum = sum + value; });
    return sum / V(average.samples.last - first + 1);
  }

  // Summing deviations from one sample makes the average of a flat line exactly that line.
  const V pivot = epoch.at(first);
  const double* weights = plan.reals + average.weights;
  epoch.template for_each_sample<3>(average.samples, [&](int sample, V value) {
    sum = sum + V(weights[sample - first]) * (value - pivot);
  });
  return pivot + sum;
}

// Fills in the averages, and the samples and curvatures that upsampled traces are made from.
template <class V, class Epoch, class Pace>
ERPMETER_LANE void run_linear_stage(const Plan& plan, const Epoch& epoch, Rows<V> tile, Pace pace) {
  const V size = plan.upsamples ? size_of<V>(plan, epoch) : V(0.0);
  for (int i = 0; i < plan.average_count; ++i) {
    const Average& average = plan.averages[i];
    const SplineSum& sum = average.upsampled;
    if (average.is_left_to_sweep) continue;
    tile[plan.layout.averages + i] = sum.weights == none
                                         ? average_of<V>(plan, average, epoch)
                                         : epoch.at(sum.pivot) + spline_sum(plan, sum, epoch, size);
  }
  const Spline& spline = plan.spline;
  if (spline.steps == none) return;
  load_rows(epoch, spline.samples, tile);
  const Rows<V> curvatures = tile.from(plan.layout.curvatures);
  curvatures[spline.samples.first] = spline_sum(plan, spline.first_curvature, epoch, size);
  curvatures[spline.samples.last] = spline_sum(plan, spline.last_curvature, epoch, size);
  solve_spline(plan, tile, curvatures, pace);
}

template <class V>
ERPMETER_LANE V level_of_baseline(const Plan& plan, const Step& step, Rows<V> tile) {
  if (step.baseline == none) return V(0.0);
  const V level = tile[plan.layout.averages + step.baseline];
  return plan.has_counts ? sign_of(level) * floor(abs(level)) : level;
}

}  // namespace erpmeter::lanes
