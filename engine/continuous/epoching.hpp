// Cutting epochs out of a recording, and handing them to those who average or resample them.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// One for each row of the event list that is in a bin. No samples are copied until they are loaded.
void cut_epochs(const Executor& executor, const CutEpochs& step, Eeg& eeg, Texts& warnings);

// What reading those epochs from a file would give, but without their samples.
Dataset epochs_of(const Eeg& eeg, Texts& warnings);
// And with them. It needs the executor for as long as it lasts.
Dataset dataset_of(const Executor& executor, const Eeg& eeg, Texts& warnings);

}  // namespace erpmeter::engine
