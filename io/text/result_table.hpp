// A table that a command wrote, read again for a figure.
#pragma once

#include <string_view>

#include "erpmeter/study.hpp"

namespace erpmeter::io {

// A column has numbers if each of its cells is one, or NaN, or empty. Messages leave the file's
// name to the caller.
Table parse_result_table(std::string_view text);

}  // namespace erpmeter::io
