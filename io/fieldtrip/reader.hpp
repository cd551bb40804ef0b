// FieldTrip's timelock structures.
#pragma once

#include "io/input_file.hpp"

namespace erpmeter::io {

extern const InputFormat fieldtrip_format;

// Rather than only trials.
bool has_fieldtrip_averages(const InputFile& input);

}  // namespace erpmeter::io
