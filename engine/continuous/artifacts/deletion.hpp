// EEGLAB's way of deleting stretches of a recording.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// Each leaves a boundary, and takes its events along. The spans are in order, and may overlap.
DeletionAudit delete_spans(const Segments& spans, Eeg& eeg, Texts& warnings);

}  // namespace erpmeter::engine
