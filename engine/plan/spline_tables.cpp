// For steps h and curvatures c, each inner sample i gives the equation
//   h[i-1] c[i-1] + 2 (h[i-1] + h[i]) c[i] + h[i] c[i+1] = slope[i] - slope[i-1].
// The system is diagonally dominant, and so needs no pivoting.
#include "engine/plan/spline_tables.hpp"

#include <algorithm>
#include <cmath>

#include "engine/plan/ranges.hpp"

namespace erpmeter::engine {
namespace {

std::vector<double> steps_of(const TimeAxis& axis) {
  std::vector<double> steps(axis.times_ms.size() - 1);
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = axis.times_ms[i + 1] - axis.times_ms[i];
  return steps;
}

// Turns weights of the curvatures into weights of the equations' right sides, by solving the
// transposed system.
void solve_transposed(const std::vector<double>& steps, std::vector<double>& weights) {
  // Not-a-knot puts the outermost curvature on the line through the next two.
  const std::size_t last = steps.size();
  const double first_ratio = steps[0] / steps[1];
  const double last_ratio = steps[last - 1] / steps[last - 2];
  weights[1] += weights[0] * (1 + first_ratio);
  weights[2] -= weights[0] * first_ratio;
  weights[last - 1] += weights[last] * (1 + last_ratio);
  weights[last - 2] -= weights[last] * last_ratio;
  weights[0] = weights[last] = 0;

  std::vector<double> lower(last + 1);
  double upper = 0;
  double pivot = 1;
  double carried = 0;
  for (std::size_t i = 1; i < last; ++i) {
    double left = steps[i - 1];
    double right = steps[i];
    double diagonal = 2 * (left + right);
    if (i == 1) {
      diagonal += left * (1 + first_ratio);
      right -= left * first_ratio;
    } else if (i == last - 1) {
      diagonal += right * (1 + last_ratio);
      left -= right * last_ratio;
    }
    lower[i] = left / pivot;
    pivot = diagonal - left * upper;
    carried = weights[i] - upper * carried;
    weights[i] = carried / pivot;
    upper = right / pivot;
  }
  for (std::size_t i = last - 1; i > 0; --i) weights[i] -= lower[i + 1] * weights[i + 1];
}

lanes::Range weights_that_matter(const std::vector<double>& weights, int pivot) {
  double greatest = 0;
  for (const double weight : weights) greatest = std::max(greatest, std::abs(weight));
  lanes::Range near{pivot, pivot};
  for (int i = 0; i < std::ssize(weights); ++i) {
    if (std::abs(weights[i]) > 0x1p-60 * greatest) near = hull(near, {i, i});
  }
  return near;
}

lanes::SplineSum tabulate_curvature(int sample, const TimeAxis& axis, CompiledPlan& plan) {
  SplineWeights weights(axis);
  weights.of_curvatures[sample] = 1;
  return tabulate_spline_sum(std::move(weights), sample, axis, plan);
}

}  // namespace

lanes::SplineSum tabulate_spline_sum(SplineWeights weights, int pivot, const TimeAxis& axis,
                                     CompiledPlan& plan) {
  const std::vector<double> steps = steps_of(axis);
  solve_transposed(steps, weights.of_curvatures);
  std::vector<double>& total = weights.of_samples;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double of_slope = (weights.of_curvatures[i] - weights.of_curvatures[i + 1]) / steps[i];
    total[i] -= of_slope;
    total[i + 1] += of_slope;
  }
  // Some CPUs are a hundred times slower on subnormal numbers.
  std::ranges::replace_if(
      total, [](double weight) { return !std::isnormal(weight); }, 0.0);
  return {plan.add_table(total), pivot, weights_that_matter(total, pivot)};
}

lanes::Spline tabulate_spline(lanes::Range samples, const TimeAxis& axis, CompiledPlan& plan) {
  const std::vector<double> steps = steps_of(axis);
  std::vector<double> inverse_steps(steps.size());
  std::ranges::transform(steps, inverse_steps.begin(), [](double step) { return 1 / step; });

  std::vector<double> inverse_diagonal(axis.times_ms.size());
  std::vector<double> outer(inverse_diagonal.size());
  std::vector<double> inner(inverse_diagonal.size());
  // A neighbour that has not been eliminated yet still has a share of zero.
  const auto eliminate = [&](int i, bool is_from_first) {
    const double left = steps[i - 1];
    const double right = steps[i];
    inverse_diagonal[i] = 1 / (left * (2 - inner[i - 1]) + right * (2 - inner[i + 1]));
    outer[i] = (is_from_first ? left : right) * inverse_diagonal[i];
    inner[i] = (is_from_first ? right : left) * inverse_diagonal[i];
  };
  const int center = (samples.first + samples.last) / 2;
  for (int i = samples.last - 1; i > center; --i) eliminate(i, false);
  for (int i = samples.first + 1; i <= center; ++i) eliminate(i, true);

  return {.samples = samples,
          .first_curvature = tabulate_curvature(samples.first, axis, plan),
          .last_curvature = tabulate_curvature(samples.last, axis, plan),
          .steps = plan.add_table(steps),
          .inverse_steps = plan.add_table(inverse_steps),
          .inverse_diagonal = plan.add_table(inverse_diagonal),
          .outer = plan.add_table(outer),
          .inner = plan.add_table(inner)};
}

}  // namespace erpmeter::engine
