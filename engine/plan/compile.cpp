// Turns measures into steps, ordered so that neighbours share their trace, peak and running area.
#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "engine/data/time_axis.hpp"
#include "engine/plan/compiled_plan.hpp"
#include "engine/plan/fast_paths.hpp"
#include "engine/plan/layout.hpp"
#include "engine/plan/ranges.hpp"
#include "engine/plan/spline_tables.hpp"
#include "engine/plan/steps.hpp"
#include "engine/plan/tables.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

using lanes::Operation;
using lanes::Range;

double trace_sign(const Measure& measure) { return looks_downward(measure) ? -1 : 1; }

class Compiler {
 public:
  Compiler(std::span<const Measure> measures, const TimeAxis& axis)
      : measures_(measures), axis_(axis) {}

  CompiledPlan compile(Paths paths) && {
    plan_.samples = static_cast<int>(axis_.times_ms.size());
    std::map<TraceKey, std::vector<int>> traces;
    std::vector<lanes::Step> linear_steps;
    plan_.steps.reserve(measures_.size());
    plan_.placements.reserve(measures_.size());
    for (int output = 0; output < std::ssize(measures_); ++output) {
      const Measure& measure = measures_[output];
      const Placement placement = place(measure, axis_, grid_of(measure), plan_.warnings);
      plan_.placements.push_back(placement);
      plan_.upsamples = plan_.upsamples || measure.interp > 1;
      if (operation_of(measure) == Operation::average ||
          operation_of(measure) == Operation::slope) {
        linear_steps.push_back(linear_step(output));
      } else {
        traces[trace_key(output)].push_back(output);
      }
    }
    for (auto& trace : traces) add_steps_on_trace(trace.second);
    // They come last, because a trace's sweep may take a mean along.
    plan_.steps.insert(plan_.steps.end(), linear_steps.begin(), linear_steps.end());

    Range upsampled;
    for (const Group& group : groups_) {
      const auto steps = std::span(plan_.steps).subspan(group.first_step, group.steps);
      if (paths == Paths::fast) choose_fast_path(steps, group.points, *group.grid, axis_, plan_);
      if (group.grid->is_upsampled()) upsampled = hull(upsampled, steps.front().trace.samples);
    }
    if (length_of(upsampled) > 0) plan_.spline = tabulate_spline(upsampled, axis_, plan_);
    lay_out(plan_);
    return std::move(plan_);
  }

 private:
  using GridKey = std::pair<int, Convention>;
  using AverageKey = std::tuple<GridKey, double, double>;
  using TraceKey = std::tuple<GridKey, int, double, double, double>;

  // The steps that share a trace.
  struct Group {
    std::size_t first_step;
    std::size_t steps;
    Range points;
    const Grid* grid;
  };

  static GridKey grid_key(const Measure& measure) { return {measure.interp, measure.convention}; }

  const Grid& grid_of(const Measure& measure) {
    return grids_.try_emplace(grid_key(measure), axis_, measure.interp, measure.convention)
        .first->second;
  }

  int average_over(const Stretch& stretch, const Measure& measure) {
    const auto [entry, is_new] =
        averages_.try_emplace({grid_key(measure), stretch.start_ms, stretch.end_ms},
                              static_cast<int>(plan_.averages.size()));
    if (is_new) {
      plan_.averages.push_back(
          tabulate_average(stretch, measure.convention, axis_, grid_of(measure), plan_));
    }
    return entry->second;
  }

  int baseline_of(int output) {
    const std::optional<Stretch>& baseline = plan_.placements[output].baseline;
    return baseline ? average_over(*baseline, measures_[output]) : lanes::none;
  }

  // A sum of samples is the same whatever follows them, so their windows need only start alike.
  TraceKey trace_key(int output) {
    const Measure& measure = measures_[output];
    const Stretch& window = plan_.placements[output].window;
    const bool has_any_end = measure.convention == Convention::erplab && measure.interp == 1;
    return {grid_key(measure), baseline_of(output), window.start_ms,
            has_any_end ? 0 : window.end_ms, trace_sign(measure)};
  }

  [[nodiscard]] double end_ms_of(int output) const {
    return plan_.placements[output].window.end_ms;
  }

  lanes::Step start_step(int output) {
    lanes::Step step;
    step.operation = operation_of(measures_[output]);
    step.output = output;
    step.baseline = baseline_of(output);
    return step;
  }

  lanes::Step linear_step(int output) {
    const Placement& placement = plan_.placements[output];
    lanes::Step step = start_step(output);
    const bool is_slope = step.operation == Operation::slope;
    step.average =
        average_over(is_slope ? placement.slope_ends[0] : placement.window, measures_[output]);
    if (is_slope) step.second_average = average_over(placement.slope_ends[1], measures_[output]);
    step.span_s = (placement.window.end_ms - placement.window.start_ms) / 1000;
    return step;
  }

  [[nodiscard]] auto peak_key(int output) const {
    const Measure& measure = measures_[output];
    return std::tuple(-end_ms_of(output), measure.neighborhood,
                      measure.if_no_peak == IfNoPeak::absolute, !takes_median_of_ties(measure));
  }

  // The measures have one grid, baseline, start and sign, so a trace wide enough for all serves
  // all. Of each kind of area the longest comes first, and leaves the running area of the others.
  void add_steps_on_trace(std::vector<int>& outputs) {
    std::ranges::stable_sort(outputs, {}, [&](int output) {
      return std::tuple(has_running_area(measures_[output]), measures_[output].area,
                        peak_key(output));
    });
    const Grid& grid = grid_of(measures_[outputs.front()]);
    Range points;
    for (const int output : outputs) {
      const bool is_lobe = measures_[output].kind == MeasureKind::lobe_area;
      points = hull(points, is_lobe ? Range{0, grid.size() - 1} : plan_.placements[output].reads);
    }
    lanes::Trace trace = tabulate_trace(points, grid, plan_);
    trace.sign = trace_sign(measures_[outputs.front()]);
    const int times = tabulate(points, plan_, [&](int point) { return grid.time_ms(point); });
    groups_.push_back({plan_.steps.size(), outputs.size(), points, &grid});

    const bool has_one_end = std::ranges::all_of(
        outputs, [&](int output) { return end_ms_of(output) == end_ms_of(outputs.front()); });
    int nominal_times = lanes::none;
    int last_peak = lanes::none;
    int last_area = lanes::none;
    for (const int output : outputs) {
      const Measure& measure = measures_[output];
      lanes::Step step = start_step(output);
      step.trace = trace;
      step.times = times;
      step.fusion.window = {0, trace.length - 1};
      step.builds_trace = output == outputs.front();
      describe_step(step, measure, plan_.placements[output], grid, points, plan_);
      if (step.operation == Operation::sampled_area_time) {
        // ERPLAB counts this latency at the nominal rate, which an upsampled grid does not quite
        // have.
        if (nominal_times == lanes::none)
          nominal_times = tabulate(points, plan_, [&](int point) {
            return axis_.start_ms + 1000.0 * point / grid.rate_hz();
          });
        step.times = nominal_times;
      }
      if (facts_of(measure.kind).uses(uses_peak)) {
        step.finds_peak = last_peak == lanes::none || peak_key(last_peak) != peak_key(output);
        last_peak = output;
      } else if (has_running_area(measure)) {
        step.integrates = last_area == lanes::none || measures_[last_area].area != measure.area;
        last_area = output;
        // The last sampled sum can overwrite the trace, which halves the traffic beyond L1.
        const bool is_in_place = measure.convention == Convention::erplab && has_one_end &&
                                 measure.area == measures_[outputs.back()].area;
        step.running_area = is_in_place ? 0 : trace.length;
      }
      plan_.steps.push_back(step);
    }
  }

  std::span<const Measure> measures_;
  const TimeAxis& axis_;
  CompiledPlan plan_;
  std::map<GridKey, Grid> grids_;
  std::map<AverageKey, int> averages_;
  std::vector<Group> groups_;
};

bool moves_one_kind_of_floor(std::span<const Measure> measures) {
  std::set<double> of_areas;
  std::set<double> of_crossings;
  for (const Measure& measure : measures) {
    if (facts_of(measure.kind).uses(uses_floor)) {
      of_areas.insert(measure.floor);
    } else if (facts_of(measure.kind).uses(uses_counter_peak)) {
      of_crossings.insert(measure.fraction);
    }
  }
  const std::set usual{Measure().floor};
  return !of_areas.empty() && !of_crossings.empty() &&
         (of_areas == usual) != (of_crossings == usual);
}

bool has_latency_drift(const Measure& measure) {
  return measure.convention == Convention::erplab && measure.interp > 1 &&
         facts_of(measure.kind).uses(uses_area);
}

}  // namespace

CompiledPlan compile(std::span<const Measure> measures, const TimeAxis& axis, Paths paths) {
  validate(axis);
  for (const Measure& measure : measures) validate(measure);
  if (std::ranges::none_of(measures, is_adaptive)) return Compiler(measures, axis).compile(paths);
  std::vector<Measure> fixed(measures.size());
  std::ranges::transform(measures, fixed.begin(), with_fixed_window);
  return Compiler(fixed, axis).compile(paths);
}

std::vector<std::string> caveats_of(std::span<const Measure> measures) {
  std::vector<std::string> caveats;
  if (std::ranges::any_of(measures, has_latency_drift))
    caveats.emplace_back(
        "upsampled areas and area latencies come out slightly too large under ERPLAB's rules, "
        "which erpmeter follows; --convention continuous gives the exact values");
  if (localizes_both_polarities(measures))
    caveats.emplace_back(
        "some measures are around the localizer's positive peak, and others around its negative "
        "one; for one component, give --localizer-polarity");
  if (moves_one_kind_of_floor(measures))
    caveats.emplace_back(
        "the floors differ, as --floor sets that of an area, and --fraction that of an onset, "
        "offset or width; for one floor, give both");
  return caveats;
}

}  // namespace erpmeter::engine
