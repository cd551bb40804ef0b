// Paths to and from text.
#pragma once

#include "erpmeter/detail/system.hpp"

namespace erpmeter {

using detail::path_of;
using detail::utf8;

}  // namespace erpmeter
