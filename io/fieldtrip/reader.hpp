// FieldTrip's timelock structures.
#pragma once

#include "io/input_file.hpp"

namespace erpmeter::io {

extern const InputFormat fieldtrip_format;

}  // namespace erpmeter::io
