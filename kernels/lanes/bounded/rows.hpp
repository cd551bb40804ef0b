// The scratch memory of steps that are scored from bounds. It takes the place of their trace.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::lanes {

// Each of its two parts has a row for each of the trace's samples.
ERPMETER_LANE int bounded_part_rows(const Trace& trace) {
  return trace.samples.last - trace.samples.first + 1;
}

// The last part has two more.
ERPMETER_LANE int bounded_rows(const Trace& trace) { return 2 * bounded_part_rows(trace) + 2; }

}  // namespace erpmeter::lanes
