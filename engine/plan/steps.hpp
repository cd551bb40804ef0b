// What a kernel is told about one measure, apart from what it shares with others.
#pragma once

#include "engine/plan/compiled_plan.hpp"

namespace erpmeter::engine {

lanes::Operation operation_of(const Measure& measure);

// Whether its step reads the running area that `integrates` leaves.
bool has_running_area(const Measure& measure);

// That median need not be a peak, and a floor's crossings are sought from one.
bool takes_median_of_ties(const Measure& measure);

// `trace` is the points of the grid that the step's trace holds.
void describe_step(lanes::Step& step, const Measure& measure, const Placement& placement,
                   const Grid& grid, lanes::Range trace, CompiledPlan& plan);

}  // namespace erpmeter::engine
