// ERPLAB's list of ERPsets: a path on each line.
#pragma once

#include <filesystem>
#include <vector>

#include "base/caller.hpp"

namespace erpmeter::io {

// A path is tried from the current folder, as in ERPLAB, and then from the list's own folder.
// One that is found nowhere is returned as it stands, to fail in its turn.
std::vector<std::filesystem::path> read_list_file(const std::filesystem::path& list,
                                                  const Caller& caller);

}  // namespace erpmeter::io
