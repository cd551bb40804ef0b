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
  std::vector<lanes::Range> ranges;
  for (const lanes::Step& step : plan.steps) ranges.push_back(step.trace.samples);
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
  layout.trace = layout.averages + static_cast<int>(plan.averages.size());
  layout.rows = layout.trace + trace_rows;
}

// Traces that overlap share their samples.
void list_sample_features(CompiledPlan& plan) {
  const auto is_on_samples = [](const lanes::Trace& trace) {
    return trace.length > 0 && trace.offsets == lanes::none;
  };
  std::vector<lanes::Range> ranges;
  for (const lanes::Step& step : plan.steps) {
    if (is_on_samples(step.trace)) ranges.push_back(step.trace.samples);
  }
  for (const lanes::Range range : merged(ranges)) {
    for (lanes::Step& step : plan.steps) {
      const int first = step.trace.samples.first;
      if (is_on_samples(step.trace) && first >= range.first && first <= range.last)
        step.trace.first_feature = plan.feature_count + first - range.first;
    }
    plan.feature_count += length_of(range);
  }
}

void list_row_features(CompiledPlan& plan) {
  const lanes::Layout& layout = plan.layout;
  std::vector<lanes::Range> read{{layout.averages, layout.trace - 1}};
  for (const lanes::Step& step : plan.steps) {
    if (step.trace.offsets == lanes::none) continue;
    const lanes::Range samples = step.trace.samples;
    read.push_back(samples);
    read.push_back({layout.curvatures + samples.first, layout.curvatures + samples.last});
  }
  std::vector<int> rows;
  for (const lanes::Range range : merged(read)) {
    for (int row = range.first; row <= range.last; ++row) rows.push_back(row);
  }
  plan.feature_rows = plan.add_table(rows);
  plan.row_features.first = plan.feature_count;
  plan.feature_count += static_cast<int>(rows.size());
  plan.row_features.last = plan.feature_count - 1;
}

}  // namespace

void lay_out(CompiledPlan& plan) {
  list_loads(plan);
  place_rows(plan);
  list_sample_features(plan);
  list_row_features(plan);
}

}  // namespace erpmeter::engine
