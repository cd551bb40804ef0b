// What each step of a pipeline does to a person's data. Saving is left to the caller, as is the
// reading of an imported event list.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// Parses the texts of its files, and refuses a fault in them.
void check_files_of(const Action& action);

void apply(const Executor& executor, const Action& action, Eeg& eeg, Warnings& warnings);

// In the place of its events.
void use_event_list(EventList list, Eeg& eeg, Warnings& warnings);

}  // namespace erpmeter::engine
