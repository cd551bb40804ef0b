// The events that name each epoch's condition.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/data/dataset.hpp"
#include "io/mat/array.hpp"

namespace erpmeter::io {

struct TimedEvent {
  std::string type;
  double time_ms = 0;
  bool is_comment = false;

  [[nodiscard]] bool is_boundary() const;
};

TimedEvent timed_event(const mat::Array& type, const mat::Array& code, double time_ms);

struct PlacedEvent {
  mat::Struct record;
  double time_ms;
};

// Those of EEG.event. Nothing if one is outside its epoch, as where another program wrote the
// recording's latencies.
std::optional<std::vector<std::vector<PlacedEvent>>> events_by_epoch(
    const mat::Struct& eeg, const engine::Dataset& dataset);

// Sets each epoch's types from EEG.event. `copies` are what EEG.epoch has for each, which goes
// stale when events are recoded, and counts only if EEG.event is of no use.
void read_event_types(const mat::Struct& eeg, const std::vector<std::vector<TimedEvent>>& copies,
                      engine::Dataset& dataset);

}  // namespace erpmeter::io
