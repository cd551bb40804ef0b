// ERPLAB's text export of one bin, in either layout.
#pragma once

#include "io/input_file.hpp"

namespace erpmeter::io {

extern const InputFormat text_format;

}  // namespace erpmeter::io
