#include "engine/plan/tables.hpp"

#include <algorithm>

namespace erpmeter::engine {
namespace {

int length_of(lanes::Range range) { return range.last - range.first + 1; }

// How far a time lies from a point toward the next, 0 to 1.
double share_of_segment(const Grid& grid, int point, double time_ms) {
  const double share =
      (time_ms - grid.time_ms(point)) / (grid.time_ms(point + 1) - grid.time_ms(point));
  return std::clamp(share, 0.0, 1.0);
}

// The weight of each point in the mean of the piecewise-linear curve over a stretch.
std::vector<double> curve_weights(const Stretch& stretch, const Grid& grid) {
  const lanes::Range points = stretch.points;
  if (points.first == points.last) return {1};
  std::vector<double> weights(length_of(points));
  for (int point = points.first; point < points.last; ++point) {
    const double from_ms = std::max(stretch.start_ms, grid.time_ms(point));
    const double to_ms = std::min(stretch.end_ms, grid.time_ms(point + 1));
    const double weight =
        weights.size() == 2 ? 1 : (to_ms - from_ms) / (stretch.end_ms - stretch.start_ms);
    const double middle = share_of_segment(grid, point, (from_ms + to_ms) / 2);
    weights[point - points.first] += weight * (1 - middle);
    weights[point - points.first + 1] += weight * middle;
  }
  return weights;
}

lanes::Range samples_under(lanes::Range points, const Grid& grid) {
  if (!grid.is_upsampled()) return points;
  return {grid.interval(points.first), grid.interval(points.last) + 1};
}

}  // namespace

// Sample i gives  h[i-1] c[i-1] + 2 (h[i-1] + h[i]) c[i] + h[i] c[i+1] = slope[i] - slope[i-1],
// for steps h and curvatures c. Not-a-knot eliminates the first and last c, which leaves a
// tridiagonal system that is diagonally dominant and so needs no pivoting.
lanes::Spline tabulate_spline(const TimeAxis& axis, CompiledPlan& plan) {
  const std::size_t last = axis.times_ms.size() - 1;
  std::vector<double> steps(last);
  std::vector<double> inverse_steps(last);
  for (std::size_t i = 0; i < last; ++i) {
    steps[i] = axis.times_ms[i + 1] - axis.times_ms[i];
    inverse_steps[i] = 1 / steps[i];
  }

  std::vector<double> lower(last);
  std::vector<double> inverse_diagonal(last);
  std::vector<double> upper(last);
  for (std::size_t i = 1; i < last; ++i) {
    const double before = steps[i - 1];
    const double after = steps[i];
    double left = before;
    double diagonal = 2 * (before + after);
    double right = after;
    if (i == 1) {
      diagonal += before * (before + after) / after;
      right -= before * before / after;
      left = 0;
    } else if (i == last - 1) {
      diagonal += after * (before + after) / before;
      left -= after * after / before;
      right = 0;
    }
    lower[i] = left * inverse_diagonal[i - 1];
    inverse_diagonal[i] = 1 / (diagonal - left * upper[i - 1]);
    upper[i] = right * inverse_diagonal[i];
  }
  return {plan.add_table(steps), plan.add_table(inverse_steps), plan.add_table(lower),
          plan.add_table(inverse_diagonal), plan.add_table(upper)};
}

lanes::Average tabulate_average(const Stretch& stretch, Convention convention, const TimeAxis& axis,
                                const Grid& grid, CompiledPlan& plan) {
  const lanes::Range points = stretch.points;
  if (convention != Convention::continuous && !grid.is_upsampled()) return {points};
  const std::vector<double> point_weights =
      convention != Convention::continuous
          ? std::vector<double>(length_of(points), 1.0 / length_of(points))
          : curve_weights(stretch, grid);
  if (!grid.is_upsampled()) return {points, plan.add_table(point_weights)};

  // Each point of the spline is linear in the samples and curvatures at its interval's ends.
  const lanes::Range samples = samples_under(points, grid);
  std::vector<double> weights(length_of(samples));
  std::vector<double> curvature_weights(weights.size());
  for (int point = points.first; point <= points.last; ++point) {
    const int interval = grid.interval(point);
    const double step = axis.times_ms[interval + 1] - axis.times_ms[interval];
    const double weight = point_weights[point - points.first];
    const auto add = [&](int sample, double nearness) {
      weights[sample - samples.first] += weight * nearness;
      curvature_weights[sample - samples.first] +=
          weight * step * step * nearness * (nearness * nearness - 1);
    };
    add(interval, 1 - grid.offset(point));
    add(interval + 1, grid.offset(point));
  }
  return {samples, plan.add_table(weights), plan.add_table(curvature_weights)};
}

lanes::Trace tabulate_trace(lanes::Range points, const Grid& grid, CompiledPlan& plan) {
  lanes::Trace trace{.samples = samples_under(points, grid), .length = length_of(points)};
  if (!grid.is_upsampled()) return trace;

  std::vector<int> interval_ends;
  for (int interval = trace.samples.first, point = points.first; interval < trace.samples.last;
       ++interval) {
    while (point <= points.last && grid.interval(point) == interval) ++point;
    interval_ends.push_back(point - points.first);
  }
  trace.interval_ends = plan.add_table(interval_ends);
  trace.offsets = tabulate(points, plan, [&](int point) { return grid.offset(point); });
  return trace;
}

lanes::Cut tabulate_cut(const Stretch& window, lanes::Range trace, const Grid& grid,
                        CompiledPlan& plan) {
  const lanes::Range points = window.points;
  lanes::Cut cut{{points.first - trace.first, points.last - trace.first}};
  if (points.first < points.last) {
    cut.start_weight = share_of_segment(grid, points.first, window.start_ms);
    cut.end_weight = 1 - share_of_segment(grid, points.last - 1, window.end_ms);
  }
  // Clamping to the points as well keeps an end that is within rounding of one exactly on it.
  const double start_ms = std::max(window.start_ms, grid.time_ms(points.first));
  const double end_ms = std::min(window.end_ms, grid.time_ms(points.last));
  cut.times = tabulate(trace, plan, [&](int point) {
    if (points.first == points.last) return grid.time_ms(point);
    return std::clamp(grid.time_ms(point), start_ms, end_ms);
  });
  return cut;
}

}  // namespace erpmeter::engine
