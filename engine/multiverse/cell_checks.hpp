// What can be wrong with a cell of a multiverse, given its first ERPset. Refusals name the cell.
#pragma once

#include "engine/group/group_tensors.hpp"
#include "engine/request/multiverse.hpp"

namespace erpmeter::engine {

// `plan` is the multiverse's, with its files read and its localizers' peaks found.
inline Measure measure_of(const Multiverse::Cell& cell, const Plan& plan) {
  Measure measure = plan.requests[cell.request].measure;
  measure.window = cell.window;
  return measure;
}

// That its window, baseline and filter fit the epoch.
void check_cells(const Executor& executor, const Multiverse& multiverse, const Plan& plan,
                 const TimeAxis& axis);

// That it has one channel, and something to test.
void check_parts(const Multiverse& multiverse, const GroupTensors& study, bool has_groups);

}  // namespace erpmeter::engine
