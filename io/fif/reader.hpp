// MNE's averages (-ave.fif) and epochs (-epo.fif).
#pragma once

#include "io/source.hpp"

namespace erpmeter::io {

extern const InputFormat fif_format;

}  // namespace erpmeter::io
