// MAT 7.3 files are HDF5. Rewriting one as level 5, in memory, lets every MAT reader take both.
#pragma once

#include <string_view>

#include "erpmeter/buffer.hpp"

namespace erpmeter::io {

// Fields that no reader uses are left empty, and so are event lists unless they are wanted.
Buffer<char> as_level_5(std::string_view file, bool keeps_events);

}  // namespace erpmeter::io
