// Replacing bad channels by what their neighbours say.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// If no channel has a location, they get those of their labels.
void interpolate(const Executor& executor, const Interpolate& step, Eeg& eeg, Warnings& warnings);

}  // namespace erpmeter::engine
