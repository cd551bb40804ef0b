// EDF and BioSemi's BDF, with or without the plus.
#pragma once

#include "io/recordings/format.hpp"

namespace erpmeter::io {

extern const RecordingFormat edf_recording;

}  // namespace erpmeter::io
