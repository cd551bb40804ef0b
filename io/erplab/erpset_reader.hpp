// ERPLAB's .erp files, from version 1 to 13.
#pragma once

#include "io/input_file.hpp"

namespace erpmeter::io {

extern const InputFormat erplab_format;

}  // namespace erpmeter::io
