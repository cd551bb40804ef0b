// Where things lie in a tile's scratch memory.
#pragma once

#include "engine/plan/compiled_plan.hpp"

namespace erpmeter::engine {

// Completes a plan whose steps, averages and spline are final: its loads, rows and features.
void lay_out(CompiledPlan& plan);

}  // namespace erpmeter::engine
