// EEGLAB's epoched .set files. Samples, inside or in an .fdt file, are read when they are loaded.
#pragma once

#include "io/input_file.hpp"

namespace erpmeter::io {

extern const InputFormat eeglab_format;

}  // namespace erpmeter::io
