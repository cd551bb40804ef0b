// Turns measures into steps, ordered so that neighbours share their trace, peak and running area.
#include <algorithm>
#include <map>
#include <tuple>

#include "engine/plan/compiled_plan.hpp"
#include "engine/plan/steps.hpp"
#include "engine/plan/tables.hpp"
#include "engine/plan/time_axis.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

using lanes::Operation;
using lanes::Range;

double trace_sign(const Measure& measure) {
  return measure.polarity == Polarity::negative || measure.area == Area::negative ? -1 : 1;
}

Range hull(Range a, Range b) {
  if (a.last < a.first) return b;
  if (b.last < b.first) return a;
  return {std::min(a.first, b.first), std::max(a.last, b.last)};
}

// Sorted, with ranges that touch or overlap joined.
std::vector<Range> merged(std::vector<Range> ranges) {
  std::ranges::sort(ranges, {}, &Range::first);
  std::vector<Range> result;
  for (const Range range : ranges) {
    if (!result.empty() && range.first <= result.back().last + 1) {
      result.back() = hull(result.back(), range);
    } else {
      result.push_back(range);
    }
  }
  return result;
}

class Compiler {
 public:
  Compiler(std::span<const Measure> measures, const TimeAxis& axis)
      : measures_(measures), axis_(axis) {}

  CompiledPlan compile() && {
    plan_.samples = static_cast<int>(axis_.times_ms.size());
    std::map<TraceKey, std::vector<int>> traces;
    for (int output = 0; output < std::ssize(measures_); ++output) {
      const Measure& measure = measures_[output];
      const Placement placement = place(measure, axis_, grid_of(measure), plan_.warnings);
      plan_.placements.push_back(placement);
      if (operation_of(measure) == Operation::average ||
          operation_of(measure) == Operation::slope) {
        add_linear_step(output);
      } else {
        traces[trace_key(output)].push_back(output);
      }
    }
    for (auto& trace : traces) add_steps_on_trace(trace.second);
    lay_out();
    list_features();
    return std::move(plan_);
  }

 private:
  using GridKey = std::pair<int, Convention>;
  using AverageKey = std::tuple<GridKey, double, double>;
  using TraceKey = std::tuple<GridKey, int, double, double, double>;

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

  TraceKey trace_key(int output) {
    const Stretch& window = plan_.placements[output].window;
    return {grid_key(measures_[output]), baseline_of(output), window.start_ms, window.end_ms,
            trace_sign(measures_[output])};
  }

  lanes::Step start_step(int output) {
    lanes::Step step;
    step.operation = operation_of(measures_[output]);
    step.output = output;
    step.baseline = baseline_of(output);
    return step;
  }

  void add_linear_step(int output) {
    const Placement& placement = plan_.placements[output];
    lanes::Step step = start_step(output);
    const bool is_slope = step.operation == Operation::slope;
    step.average =
        average_over(is_slope ? placement.slope_ends[0] : placement.window, measures_[output]);
    if (is_slope) step.second_average = average_over(placement.slope_ends[1], measures_[output]);
    step.threshold = (placement.window.end_ms - placement.window.start_ms) / 1000;
    plan_.steps.push_back(step);
  }

  [[nodiscard]] auto peak_key(int output) const {
    const Measure& measure = measures_[output];
    return std::pair(measure.neighborhood, measure.if_no_peak == IfNoPeak::absolute);
  }

  // The measures have one grid, baseline, window and sign, so a trace wide enough for all serves
  // all.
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

    int last_peak = lanes::none;
    int last_area = lanes::none;
    for (const int output : outputs) {
      const Measure& measure = measures_[output];
      lanes::Step step = start_step(output);
      step.trace = trace;
      step.times = times;
      step.builds_trace = output == outputs.front();
      describe_step(step, measure, plan_.placements[output], axis_, grid, points, plan_);
      if (facts_of(measure.kind).uses(uses_peak)) {
        step.finds_peak = last_peak == lanes::none || peak_key(last_peak) != peak_key(output);
        last_peak = output;
      } else if (has_running_area(measure)) {
        step.integrates = last_area == lanes::none || measures_[last_area].area != measure.area;
        last_area = output;
        // The last sampled sum can overwrite the trace, which halves the traffic beyond L1.
        const bool is_in_place = measure.convention == Convention::erplab &&
                                 measure.area == measures_[outputs.back()].area;
        step.running_area = is_in_place ? 0 : trace.length;
      }
      plan_.steps.push_back(step);
    }
  }

  void lay_out() {
    std::vector<Range> loads;
    int trace_rows = 0;
    for (const lanes::Average& average : plan_.averages) loads.push_back(average.samples);
    for (const lanes::Step& step : plan_.steps) {
      if (step.builds_trace) loads.push_back(step.trace.samples);
      trace_rows = std::max(trace_rows, std::max(step.running_area, 0) + step.trace.length);
    }
    const bool upsamples =
        std::ranges::any_of(measures_, [](const Measure& measure) { return measure.interp > 1; });
    if (upsamples) {
      plan_.spline = tabulate_spline(axis_, plan_);
      loads = {{0, plan_.samples - 1}};
    }
    plan_.loads = merged(loads);

    lanes::Layout& layout = plan_.layout;
    layout.curvatures = plan_.samples;
    layout.averages = layout.curvatures + (upsamples ? plan_.samples : 0);
    layout.linear_rows = layout.averages + static_cast<int>(plan_.averages.size());
    layout.trace = layout.linear_rows;
    layout.rows = layout.trace + trace_rows;

    // A plan's only trace can overwrite its samples, which keeps a tile within L1.
    const lanes::Step* last = plan_.steps.empty() ? nullptr : &plan_.steps.back();
    if (std::ranges::count(plan_.steps, true, &lanes::Step::builds_trace) == 1 &&
        last->trace.offsets == lanes::none && last->trace.length == trace_rows) {
      layout.trace = last->trace.samples.first;
      layout.rows = layout.linear_rows;
    }
  }

  void list_features() {
    const lanes::Layout& layout = plan_.layout;
    std::vector<Range> read{{layout.averages, layout.linear_rows - 1}};
    for (const lanes::Step& step : plan_.steps) {
      if (!step.builds_trace) continue;
      const Range samples = step.trace.samples;
      read.push_back(samples);
      if (step.trace.offsets != lanes::none)
        read.push_back({layout.curvatures + samples.first, layout.curvatures + samples.last});
    }
    std::vector<int> rows;
    for (const Range range : merged(read)) {
      for (int row = range.first; row <= range.last; ++row) rows.push_back(row);
    }
    plan_.feature_rows = plan_.add_table(rows);
    plan_.feature_count = static_cast<int>(rows.size());
  }

  std::span<const Measure> measures_;
  const TimeAxis& axis_;
  CompiledPlan plan_;
  std::map<GridKey, Grid> grids_;
  std::map<AverageKey, int> averages_;
};

bool has_latency_drift(const Measure& measure) {
  return measure.convention == Convention::erplab && measure.interp > 1 &&
         facts_of(measure.kind).uses(uses_area);
}

}  // namespace

CompiledPlan compile(std::span<const Measure> measures, const TimeAxis& axis) {
  validate(axis);
  for (const Measure& measure : measures) validate(measure);
  return Compiler(measures, axis).compile();
}

std::vector<std::string> caveats_of(std::span<const Measure> measures) {
  if (std::ranges::none_of(measures, has_latency_drift)) return {};
  return {
      "upsampled areas and area latencies come out slightly too large under ERPLAB's rules, "
      "which erpmeter follows; --convention continuous gives the exact values"};
}

}  // namespace erpmeter::engine
