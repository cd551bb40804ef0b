// One person's data on its way through a pipeline.
#pragma once

#include <optional>
#include <vector>

#include "base/caller.hpp"
#include "engine/continuous/audit.hpp"
#include "engine/continuous/events/editing.hpp"
#include "engine/continuous/signal/signal.hpp"
#include "engine/data/dataset.hpp"
#include "engine/data/decomposition.hpp"
#include "engine/data/epoching.hpp"

namespace erpmeter::engine {

struct Eeg {
  Erpset description;  // its channels are those of the signal
  Signal signal;       // once it is epoched, one epoch after another
  bool lacks_reference = false;
  std::vector<double> run_starts_s{};  // its description has their files
  Events loose_events{};               // until there is a list
  std::optional<EventList> list{};
  std::optional<Epoching> epoching{};
  std::optional<Decomposition> ica{};
  // What the steps that mix channels have made of impulses_for() the recording. It tells the rank.
  Signal impulses{};
  Audit audit{};

  [[nodiscard]] Events events() const { return list ? list->events() : loose_events; }
  // The stretches between boundaries, or the epochs.
  [[nodiscard]] Segments segments() const;

  // For a step that changes the events. The list goes, but their flags and labels stay.
  Events& events_to_edit();
  // With its defaults, if there is none.
  EventList& event_list();
  EventRow& home_of(std::size_t epoch) { return list->rows[epoching->cuts[epoch].home]; }

  // A line of its history, below that of the step.
  void note(std::string_view text) { description.history.push_back("%     " + one_line(text)); }

  // To be saved.
  [[nodiscard]] Recording as_recording() const;
};

// One person's runs, one after another, with a boundary between them. The events are tidied.
Eeg joined(std::vector<Recording> runs, Warnings& warnings);

}  // namespace erpmeter::engine
