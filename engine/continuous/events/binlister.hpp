// Sorts the rows of an event list into bins, by their descriptors.
#pragma once

#include <vector>

#include "engine/continuous/events/descriptors.hpp"
#include "engine/request/steps.hpp"

namespace erpmeter::engine {

// It replaces the list's bins and reaction times, and refuses descriptors that match nothing at
// all.
void assign_bins(const std::vector<BinDescriptor>& descriptors, const AssignBins& step,
                 double rate_hz, EventList& list, Texts& warnings);

}  // namespace erpmeter::engine
