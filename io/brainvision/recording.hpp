// BrainVision's continuous recordings, by their header file.
#pragma once

#include "io/recordings/format.hpp"

namespace erpmeter::io {

extern const RecordingFormat brainvision_recording;

}  // namespace erpmeter::io
