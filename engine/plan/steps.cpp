#include "engine/plan/steps.hpp"

#include <algorithm>
#include <array>

#include "engine/plan/tables.hpp"
#include "engine/request/measure_catalog.hpp"

namespace erpmeter::engine {
namespace {

// Of three things in the order of the conventions.
template <class T>
T by_convention(const Measure& measure, T erplab, T continuous, T merp) {
  return std::array{erplab, continuous, merp}.at(static_cast<std::size_t>(measure.convention));
}

lanes::AreaRule area_rule(const Measure& measure, const Grid& grid) {
  // Sums of samples count in steps of 1/rate s, and exact ones in ms. Trapezoids are doubled.
  const double scale =
      by_convention(measure, 0.5 / grid.rate_hz(), 0.5 / 1000, grid.point_ms() / 1000);
  if (measure.area == Area::rectified) return {-1, scale};
  return {measure.area == Area::integral ? 1.0 : 0.0, scale};
}

double shortest_run_of(const Measure& measure, const Grid& grid) {
  constexpr double rounding = 1e-12;
  const double duration_ms = has_floor(measure.kind) ? measure.hold_ms : measure.duration_ms;
  return duration_ms / grid.point_ms() * (1 - rounding);
}

}  // namespace

lanes::Operation operation_of(const Measure& measure) {
  using enum lanes::Operation;
  using Kind = MeasureKind;
  switch (measure.kind) {
    case Kind::amplitude:
    case Kind::mean:
      break;
    case Kind::peak_amplitude:
      return peak_height;
    case Kind::peak_latency:
      return peak_time;
    case Kind::fractional_peak_latency:
      return by_convention(measure, sampled_crossing_time, crossing_time, crossing_time);
    case Kind::area:
      return by_convention(measure, sampled_area, exact_area, summed_area);
    case Kind::lobe_area:
      return by_convention(measure, sampled_lobe, exact_lobe, sampled_lobe);
    case Kind::fractional_area_latency:
    case Kind::fractional_area_amplitude:
      return by_convention(measure, sampled_area_time, exact_area_time, summed_area_time);
    case Kind::rms:
      return root_mean_square;
    case Kind::peak_to_peak:
      return peak_to_peak;
    case Kind::ordered_peak_to_peak:
      return peak_to_next_peak;
    case Kind::centroid_latency:
      return centroid_time;
    case Kind::fractional_peak_amplitude:
      return crossing_height;
    case Kind::sustained_onset_latency:
      return sustained_onset;
    case Kind::baseline_onset_latency:
      return onset_beyond_noise;
    case Kind::extrapolated_onset_latency:
      return extrapolated_onset;
    case Kind::mean_around_peak:
      return mean_around_peak;
    case Kind::slope:
      return slope;
    case Kind::peak_slope:
      return slope_to_peak;
    case Kind::floor_area:
      return floor_area;
    case Kind::floor_area_latency:
      return floor_area_time;
    case Kind::floor_onset_latency:
    case Kind::floor_offset_latency:
      return floor_crossing_time;
    case Kind::floor_width:
      return floor_width;
    case Kind::threshold_onset_latency:
      return threshold_onset;
  }
  return average;
}

bool has_running_area(const Measure& measure) {
  return facts_of(measure.kind).uses(uses_area) && measure.kind != MeasureKind::lobe_area &&
         measure.convention != Convention::merp;
}

bool takes_median_of_ties(const Measure& measure) {
  return measure.convention == Convention::erplab && !has_floor(measure.kind);
}

void describe_step(lanes::Step& step, const Measure& measure, const Placement& placement,
                   const Grid& grid, lanes::Range trace, CompiledPlan& plan) {
  const auto in_trace = [&](lanes::Range points) {
    return lanes::Range{points.first - trace.first, points.last - trace.first};
  };
  const auto cut_of = [&](const Stretch& stretch) {
    if (measure.convention != Convention::continuous && !has_floor(measure.kind))
      return lanes::Cut{in_trace(stretch.points)};
    return tabulate_cut(stretch, trace, grid, plan);
  };
  const bool is_merp = measure.convention == Convention::merp;
  step.window = in_trace(placement.peak_points.value_or(placement.window.points));
  step.reads = in_trace(placement.reads);
  step.cut = cut_of(placement.window);
  if (placement.noise) step.noise = cut_of(*placement.noise);
  step.peak = {
      .neighborhood = placement.neighborhood,
      .median_of_ties = takes_median_of_ties(measure),
      .falls_back_to_highest = measure.if_no_peak == IfNoPeak::absolute,
      .latest_wins = is_merp,
      .may_be_local = in_trace({placement.neighborhood, grid.size() - 1 - placement.neighborhood})};
  step.area = area_rule(measure, grid);
  step.floor = {facts_of(measure.kind).uses(uses_floor) ? measure.floor : measure.fraction,
                std::abs(measure.threshold_uv.value_or(0)),
                placement.counter_points ? in_trace(*placement.counter_points) : lanes::Range(),
                measure.takes_whole_window};
  step.crossing = by_convention(measure, lanes::CrossingRule::sampled, lanes::CrossingRule::exact,
                                lanes::CrossingRule::by_size);
  step.fraction = measure.fraction;
  step.second_fraction = measure.second_fraction;
  step.reach = placement.reach;
  step.shortest_run = shortest_run_of(measure, grid);
  step.noise_factor = measure.factor;
  step.point_ms = grid.point_ms();
  step.direction =
      measure.edge == Edge::offset || measure.kind == MeasureKind::floor_offset_latency ? 1 : -1;
  step.has_two_seeds = measure.window.end_ms.has_value();
  if (measure.kind == MeasureKind::fractional_area_amplitude)
    step.finish = lanes::Finish::share_of_area;
  if (is_merp && is_latency(measure)) step.finish = lanes::Finish::whole_ms;
}

}  // namespace erpmeter::engine
