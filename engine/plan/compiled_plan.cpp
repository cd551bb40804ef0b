#include "engine/plan/compiled_plan.hpp"

namespace erpmeter::engine {
namespace {

template <class T>
int append(std::vector<T>& tables, std::span<const T> table) {
  const auto offset = static_cast<int>(tables.size());
  tables.insert(tables.end(), table.begin(), table.end());
  return offset;
}

}  // namespace

int CompiledPlan::add_table(std::span<const double> table) { return append(reals, table); }
int CompiledPlan::add_table(std::span<const int> table) { return append(indices, table); }

lanes::Plan CompiledPlan::view() const {
  const auto count = [](const auto& list) { return static_cast<int>(list.size()); };
  return {.samples = samples,
          .has_counts = has_counts,
          .upsamples = upsamples,
          .layout = layout,
          .spline = spline,
          .loads = loads.data(),
          .load_count = count(loads),
          .averages = averages.data(),
          .average_count = count(averages),
          .steps = steps.data(),
          .step_count = count(steps),
          .feature_count = feature_count,
          .row_features = row_features,
          .feature_rows = feature_rows,
          .reals = reals.data(),
          .real_count = count(reals),
          .indices = indices.data(),
          .index_count = count(indices)};
}

}  // namespace erpmeter::engine
