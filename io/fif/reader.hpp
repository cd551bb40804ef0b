// MNE's averages (-ave.fif) and epochs (-epo.fif).
#pragma once

#include "io/input_file.hpp"

namespace erpmeter::io {

extern const InputFormat fif_format;

}  // namespace erpmeter::io
