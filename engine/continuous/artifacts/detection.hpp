// ERPLAB's tests for artifacts in epochs.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// Marks the epochs that fail, and sets the flags of their events. It never takes a mark away.
TestAudit detect_artifacts(const Executor& executor, const DetectArtifacts& step, Eeg& eeg,
                           Warnings& warnings);

}  // namespace erpmeter::engine
