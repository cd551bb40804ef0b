// Bins made from the types of the events that epochs are locked to.
#pragma once

#include <string>
#include <string_view>

#include "engine/data/dataset.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::engine {

[[nodiscard]] inline bool is_binned_by_events(const Dataset& dataset, const EpochChoice& choice) {
  return dataset.description.bins.empty() || !choice.events.empty();
}

// A bin for each type in the list, or for each that the dataset has or declares. A type without
// epochs keeps its place, so that every person's bins have the same numbers.
void bin_by_events(Dataset& dataset, std::string_view list);

// The refusal for a list of which the dataset has no type at all. Empty if it has one.
std::string lack_of_events(const Dataset& dataset, std::string_view list);

// A file of MNE's epochs is numbered in natural order, but its Epochs in that of event_id. This is
// the warning for one who gives numbers; empty if the orders are the same.
std::string two_numberings(const Dataset& dataset, const EpochChoice& choice);

}  // namespace erpmeter::engine
