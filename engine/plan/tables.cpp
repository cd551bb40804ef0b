#include "engine/plan/tables.hpp"

#include <algorithm>

#include "engine/plan/ranges.hpp"
#include "engine/plan/spline_tables.hpp"

namespace erpmeter::engine {
namespace {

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
  SplineWeights weights(axis);
  for (int point = points.first; point <= points.last; ++point) {
    const int interval = grid.interval(point);
    const double step = axis.times_ms[interval + 1] - axis.times_ms[interval];
    const double weight = point_weights[point - points.first];
    const auto add = [&](int sample, double nearness) {
      weights.of_samples[sample] += weight * nearness;
      weights.of_curvatures[sample] += weight * step * step * nearness * (nearness * nearness - 1);
    };
    add(interval, 1 - grid.offset(point));
    add(interval + 1, grid.offset(point));
  }
  const int pivot = grid.interval(points.first);
  return {.samples = {}, .upsampled = tabulate_spline_sum(std::move(weights), pivot, axis, plan)};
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
