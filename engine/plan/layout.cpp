#include "engine/plan/layout.hpp"

#include <algorithm>

#include "engine/plan/ranges.hpp"
#include "kernels/lanes/bounded/rows.hpp"

namespace erpmeter::engine {
namespace {

// Sorted, with ranges that touch or overlap joined, and without empty ones.
std::vector<lanes::Range> merged(std::vector<lanes::Range> ranges) {
  std::ranges::sort(ranges, {}, &lanes::Range::first);
  std::vector<lanes::Range> result;
  for (const lanes::Range range : ranges) {
    if (range.last < range.first) continue;
    if (!result.empty() && range.first <= result.back().last + 1) {
      result.back() = hull(result.back(), range);
    } else {
      result.push_back(range);
    }
  }
  return result;
}

void list_loads(CompiledPlan& plan) {
  std::vector<lanes::Range> ranges{plan.spline.samples};
  for (const lanes::Step& step : plan.steps) ranges.push_back(step.trace.samples);
  plan.tiled = merged(ranges);
  for (const lanes::Average& average : plan.averages) ranges.push_back(average.samples);
  if (plan.upsamples) ranges.push_back({0, plan.samples - 1});
  plan.loads = merged(ranges);
}

void place_rows(CompiledPlan& plan) {
  int trace_rows = 0;
  for (const lanes::Step& step : plan.steps) {
    trace_rows = std::max(trace_rows, std::max(step.running_area, 0) + step.trace.length);
    if (step.bounds.steps > 0) trace_rows = std::max(trace_rows, lanes::bounded_rows(step.trace));
  }
  lanes::Layout& layout = plan.layout;
  layout.curvatures = plan.samples;
  layout.averages = layout.curvatures + (plan.spline.steps == lanes::none ? 0 : plan.samples);
  layout.linear_rows = layout.averages + static_cast<int>(plan.averages.size());
  layout.trace = layout.linear_rows;
  layout.rows = layout.trace + trace_rows;

  // A plan's only trace can overwrite its samples, which keeps a tile within L1.
  if (std::ranges::count(plan.steps, true, &lanes::Step::builds_trace) != 1) return;
  const lanes::Trace trace = plan.steps.front().trace;
  if (trace.offsets != lanes::none) return;
  layout.trace = trace.samples.first;
  layout.rows -= trace.length;
  for (lanes::Step& step : plan.steps) {
    if (step.running_area > 0) step.running_area = layout.linear_rows - layout.trace;
  }
}

void list_features(CompiledPlan& plan) {
  const lanes::Layout& layout = plan.layout;
  std::vector<lanes::Range> read;
  for (int row = layout.averages; row < layout.linear_rows; ++row) {
    if (!plan.averages[row - layout.averages].is_left_to_sweep) read.push_back({row, row});
  }
  for (const lanes::Step& step : plan.steps) {
    const lanes::Range samples = step.trace.samples;
    read.push_back(samples);
    if (step.trace.offsets != lanes::none)
      read.push_back({layout.curvatures + samples.first, layout.curvatures + samples.last});
  }
  std::vector<int> rows;
  for (const lanes::Range range : merged(read)) {
    for (int row = range.first; row <= range.last; ++row) rows.push_back(row);
  }
  plan.feature_rows = plan.add_table(rows);
  plan.feature_count = static_cast<int>(rows.size());
}

}  // namespace

void lay_out(CompiledPlan& plan) {
  list_loads(plan);
  place_rows(plan);
  list_features(plan);
}

}  // namespace erpmeter::engine
