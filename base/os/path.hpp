// Paths to and from text.
#pragma once

#include <optional>

#include "base/folded.hpp"
#include "base/text.hpp"
#include "erpmeter/detail/system.hpp"

namespace erpmeter {

using detail::path_of;
using detail::utf8;

// In lower case, as in ".erp".
inline std::string ending_of(const std::filesystem::path& path) {
  return lower_ascii(utf8(path.extension()));
}

namespace os {

// The same for all spellings of a name that the system's usual disks take for one.
inline std::string comparable(std::string_view name) {
#ifdef __linux__
  return std::string(name);
#else
  return folded(name);
#endif
}

// A symbolic one, or a junction.
bool is_link(const std::filesystem::path& path);

// Where the path leads, through links of every kind, whether or not there is such a file. Nothing
// if that cannot be told.
std::optional<std::filesystem::path> true_place_of(const std::filesystem::path& path);

}  // namespace os
}  // namespace erpmeter
