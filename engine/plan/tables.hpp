// The numerical tables of a compiled plan. Each function adds its tables to `plan`.
#pragma once

#include "engine/plan/compiled_plan.hpp"
#include "engine/plan/grid.hpp"
#include "engine/plan/placement.hpp"

namespace erpmeter::engine {

lanes::Average tabulate_average(const Stretch& stretch, Convention convention, const TimeAxis& axis,
                                const Grid& grid, CompiledPlan& plan);

lanes::Trace tabulate_trace(lanes::Range points, const Grid& grid, CompiledPlan& plan);

// The cut's points count from the start of `trace`.
lanes::Cut tabulate_cut(const Stretch& window, lanes::Range trace, const Grid& grid,
                        CompiledPlan& plan);

// The table of value(point) over a range of points.
template <class Value>
int tabulate(lanes::Range points, CompiledPlan& plan, Value value) {
  const std::size_t offset = plan.reals.size();
  plan.reals.resize(offset + std::max(points.last - points.first + 1, 0));
  for (int point = points.first; point <= points.last; ++point)
    plan.reals[offset + point - points.first] = value(point);
  return static_cast<int>(offset);
}

}  // namespace erpmeter::engine
