#include "engine/plan/fast_paths.hpp"

#include <algorithm>
#include <cmath>

#include "engine/plan/ranges.hpp"
#include "engine/plan/tables.hpp"

namespace erpmeter::engine {
namespace {

bool has_inner_fraction(const lanes::Step& step) { return step.fraction > 0 && step.fraction < 1; }

// Only a running area that never falls reaches its target in one place.
bool has_sorted_area_time(const lanes::Step& step) {
  return step.area.below_zero <= 0 && has_inner_fraction(step) && length_of(step.window) > 1;
}

// ERPLAB's bisection, followed both ways at every probe. It ends between two points, and so at one
// number of points below its target. `times` are those of the window.
void follow_bisection(int low, int high, int probe, const double* times, double* times_by_count) {
  if (low > high) {
    times_by_count[low] = times[probe];
    return;
  }
  const int next = (low + high + 1) / 2;
  follow_bisection(low, next - 1, next, times, times_by_count);
  follow_bisection(next + 1, high, next, times, times_by_count);
}

int tabulate_times_by_count(const lanes::Step& step, CompiledPlan& plan) {
  const int points = length_of(step.window);
  std::vector<double> table(points + 1);
  follow_bisection(0, points - 1, 0, &plan.reals[step.times + step.window.first], table.data());
  return plan.add_table(table);
}

// A plain mean over those samples, unless a trace needs it first as its baseline.
int mean_for_sweep(lanes::Range samples, const CompiledPlan& plan) {
  for (int i = 0; i < std::ssize(plan.averages); ++i) {
    const lanes::Average& average = plan.averages[i];
    if (average.samples.first == samples.first && average.samples.last == samples.last &&
        average.weights == lanes::none && !average.is_left_to_sweep &&
        std::ranges::count(plan.steps, i, &lanes::Step::baseline) == 0)
      return i;
  }
  return lanes::none;
}

// One sweep takes along the first kind of area. Any others get sweeps of their own, and so does an
// exact integral, which needs all the registers.
void fuse(std::span<lanes::Step> steps, CompiledPlan& plan) {
  lanes::Step& first = steps.front();
  lanes::Fusion& fusion = first.fusion;
  for (lanes::Step& step : steps) step.attempts_peak = !step.peak.latest_wins;

  lanes::Range window = first.window;
  const auto area = std::ranges::find(steps, true, &lanes::Step::integrates);
  if (area != steps.end() && area->cut.times == lanes::none) {
    fusion.area_step = static_cast<int>(&*area - plan.steps.data());
    fusion.window = window = area->window;
    // The trace is still needed when this running area is made.
    for (auto step = area; step != steps.end() && (step == area || !step->integrates); ++step)
      step->running_area = first.trace.length;
  }

  const int start = first.trace.samples.first;
  if (window.first < 0 || window.last >= first.trace.length) return;
  fusion.mean = mean_for_sweep({start + window.first, start + window.last}, plan);
  if (fusion.mean == lanes::none) return;
  fusion.window = window;
  plan.averages[fusion.mean].is_left_to_sweep = true;
}

bool can_be_bounded(const lanes::Step& step) {
  using enum lanes::Operation;
  if (step.finish != lanes::Finish::nothing || step.peak.latest_wins) return false;
  switch (step.operation) {
    case peak_height:
    case peak_time:
    case sampled_area:
    case exact_area:
      return true;
    case sampled_crossing_time:
    case crossing_time:
      return has_inner_fraction(step);
    case sampled_area_time:
    case exact_area_time:
      return has_sorted_area_time(step);
    default:
      return false;
  }
}

// An upsampled trace, with its points and intervals counted from its own start.
class UpsampledTrace {
 public:
  UpsampledTrace(const lanes::Trace& trace, int first_point, const Grid& grid)
      : trace_(trace), first_point_(first_point), grid_(grid) {}

  [[nodiscard]] int interval(int point) const {
    return grid_.interval(first_point_ + point) - trace_.samples.first;
  }
  [[nodiscard]] double offset(int point) const { return grid_.offset(first_point_ + point); }
  [[nodiscard]] double spacing() const {
    const int last = trace_.length - 1;
    return (interval(last) + (offset(last) - offset(0))) / last;
  }

  // Bounds take the steps to be equal and the points evenly spaced. This is how far they are from
  // that, in steps.
  [[nodiscard]] double unevenness(const TimeAxis& axis) const {
    const double* times = &axis.times_ms[trace_.samples.first];
    const double even = spacing();
    double worst = 0;
    for (int point = 0; point < trace_.length; ++point) {
      const int i = interval(point);
      worst = std::max({worst, std::abs(point * even + (offset(0) - i) - offset(point)),
                        std::abs((times[i + 1] - times[i]) / (times[1] - times[0]) - 1)});
    }
    return worst;
  }

  [[nodiscard]] std::vector<double> first_points() const {
    std::vector<double> firsts;
    for (int point = 0; point < trace_.length; ++point) firsts.resize(interval(point) + 1, point);
    firsts.push_back(trace_.length);
    return firsts;
  }

  // Under `erplab` they sum the window's points, and under `continuous` its doubled trapezoids.
  [[nodiscard]] std::vector<double> area_weights(const lanes::Step& step) const {
    std::vector<double> weights(std::size_t{4} * (length_of(trace_.samples) - 1));
    const auto add = [&](int point, double place, double weight) {
      const double rest = 1 - place;
      double* own = &weights[std::size_t{4} * interval(point)];
      own[0] += weight * rest * rest * rest;
      own[1] += weight * 3 * rest * rest * place;
      own[2] += weight * 3 * rest * place * place;
      own[3] += weight * place * place * place;
    };
    const lanes::Cut& cut = step.cut;
    for (int point = cut.points.first; point <= cut.points.last; ++point) {
      if (cut.times == lanes::none) {
        add(point, offset(point), 1);
      } else if (point < cut.points.last) {
        const double from_start = point == cut.points.first ? cut.start_weight : 0;
        const double from_end = point + 1 == cut.points.last ? cut.end_weight : 0;
        const double width_ms = (1 - from_start - from_end) * step.point_ms;
        const double next_place = offset(point + 1) + (interval(point + 1) - interval(point));
        add(point, offset(point), width_ms * (1 - from_start + from_end));
        add(point, next_place, width_ms * (1 + from_start - from_end));
      }
    }
    return weights;
  }

 private:
  lanes::Trace trace_;
  int first_point_;
  const Grid& grid_;
};

void bound(std::span<lanes::Step> steps, const UpsampledTrace& trace, const TimeAxis& axis,
           CompiledPlan& plan) {
  constexpr int fewest_intervals = 4;
  constexpr double most_unevenness = 1e-11;
  // With fewer points in an interval, building the trace is quicker.
  constexpr double widest_spacing = 0.3;
  const lanes::Range window = steps.front().window;
  if (trace.interval(window.last) - trace.interval(window.first) < fewest_intervals) return;
  if (trace.spacing() > widest_spacing) return;
  const double unevenness = trace.unevenness(axis);
  if (unevenness > most_unevenness || !std::ranges::all_of(steps, can_be_bounded)) return;

  const std::vector<double> first_points = trace.first_points();
  lanes::Bounds bounds{.origin = trace.offset(0),
                       .spacing = trace.spacing(),
                       .rounding = 0x1p-48 + 8 * unevenness,
                       .first_points = plan.add_table(first_points)};
  for (std::size_t i = 1; i < first_points.size(); ++i) {
    bounds.most_points =
        std::max(bounds.most_points, static_cast<int>(first_points[i] - first_points[i - 1]));
  }
  const auto area = std::ranges::find(steps, true, &lanes::Step::integrates);
  if (area != steps.end()) {
    bounds.area_weights = plan.add_table(trace.area_weights(*area));
    bounds.gives_same_bits = area->cut.times == lanes::none;
  }
  for (lanes::Step& step : steps) step.bounds = bounds;
  steps.front().bounds.steps = static_cast<int>(steps.size());
}

}  // namespace

void choose_fast_path(std::span<lanes::Step> steps, lanes::Range points, const Grid& grid,
                      const TimeAxis& axis, CompiledPlan& plan) {
  const lanes::Step& first = steps.front();
  if (grid.is_upsampled()) {
    bound(steps, UpsampledTrace(first.trace, points.first, grid), axis, plan);
    if (first.bounds.steps == 0) return;
  } else {
    fuse(steps, plan);
  }
  for (lanes::Step& step : steps) {
    if (step.operation == lanes::Operation::sampled_area_time && has_sorted_area_time(step))
      step.times_by_count = tabulate_times_by_count(step, plan);
  }
}

}  // namespace erpmeter::engine
