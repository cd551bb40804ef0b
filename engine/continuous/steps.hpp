// What each step of a pipeline does to a person's data. Saving is left to the caller, as is the
// reading of event lists, locations and weights from files.
#pragma once

#include "engine/continuous/eeg.hpp"
#include "engine/request/pipeline.hpp"

namespace erpmeter::engine {

// Parses the texts of its files, and refuses a fault in them.
void check_files_of(const Action& action);

void apply(const Executor& executor, const Step& step, Eeg& eeg, Warnings& warnings);

// It shares the samples that there are so far, which are then computed only once.
Eeg copy_for_training(const Executor& executor, Eeg& eeg);
// After the step ica on a copy: the data get its weights, and its history.
void return_from_copy(Eeg copy, Eeg& eeg);

// In the place of its events.
void use_event_list(EventList list, Eeg& eeg, Warnings& warnings);

}  // namespace erpmeter::engine
