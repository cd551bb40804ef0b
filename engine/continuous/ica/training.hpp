// The step ica: from a person's data to a decomposition.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// It leaves out marked epochs, and the stretches that a recording calls bad. As in EEGLAB, the
// components come in the order of their variance. The largest weight of each map is positive.
Decomposition train_ica(const Executor& executor, const TrainIca& step, Eeg& eeg,
                        Warnings& warnings);

}  // namespace erpmeter::engine
