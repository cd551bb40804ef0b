// Paths to and from text.
#pragma once

#include "base/text.hpp"
#include "erpmeter/detail/system.hpp"

namespace erpmeter {

using detail::path_of;
using detail::utf8;

// In lower case, as in ".erp".
inline std::string ending_of(const std::filesystem::path& path) {
  return lower_ascii(utf8(path.extension()));
}

}  // namespace erpmeter
