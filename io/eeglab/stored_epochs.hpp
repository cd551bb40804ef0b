// What a pipeline needs of an epoched dataset beyond what averaging does, in order to save it
// again.
#pragma once

#include <optional>
#include <vector>

#include "engine/data/epoching.hpp"
#include "io/mat/array.hpp"

namespace erpmeter::io {

// Its latency counts samples from the epoch's 0 ms.
struct StoredEvent : engine::EventRow {
  double item = 0;  // its row in the EVENTLIST, from 1
};
using StoredEvents = std::vector<StoredEvent>;

// Of each epoch, in order of time.
std::vector<StoredEvents> read_stored_events(const mat::Struct& eeg, const engine::Dataset& dataset,
                                             double rate_hz);

// The first of those that are nearest to 0 ms. There must be one.
std::size_t home_among(const StoredEvents& events);

// `labels` are those of all of its channels.
std::vector<engine::Marks> read_stored_marks(const mat::Struct& eeg, std::size_t epochs,
                                             const std::vector<std::string>& labels);

}  // namespace erpmeter::io
