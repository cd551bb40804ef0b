// BrainVision's averages and segments, by their header file.
#pragma once

#include "io/input_file.hpp"

namespace erpmeter::io {

extern const InputFormat brainvision_format;

}  // namespace erpmeter::io
