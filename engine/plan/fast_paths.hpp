// Decides which steps of a plan can take a fast path, and gives them what it needs.
#pragma once

#include <span>

#include "engine/plan/compiled_plan.hpp"
#include "engine/plan/grid.hpp"

namespace erpmeter::engine {

// `steps` are those of `plan` that share one trace, which holds `points` of the grid. All of the
// plan's averages must be there.
void choose_fast_path(std::span<lanes::Step> steps, lanes::Range points, const Grid& grid,
                      const TimeAxis& axis, CompiledPlan& plan);

}  // namespace erpmeter::engine
