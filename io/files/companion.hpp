// A file that another one names, as a header does its samples.
#pragma once

#include <filesystem>
#include <string>

#include "base/os/path.hpp"

namespace erpmeter::io {

// The stored name may have the folders of the computer that wrote it, which are dropped.
inline std::filesystem::path companion_path(const std::filesystem::path& own,
                                            const std::string& stored) {
  return own.parent_path() / path_of(stored.substr(stored.find_last_of("/\\") + 1));
}

}  // namespace erpmeter::io
