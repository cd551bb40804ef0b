// EEGLAB's continuous datasets.
#pragma once

#include "io/recordings/format.hpp"

namespace erpmeter::io {

extern const RecordingFormat eeglab_recording;

}  // namespace erpmeter::io
