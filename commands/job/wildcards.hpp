// Patterns such as study/*.erp, which no shell has expanded in quotes, in Python or on Windows.
#pragma once

#include <filesystem>
#include <vector>

#include "base/caller.hpp"

namespace erpmeter::command {

// s2.erp comes before s10.erp.
void sort_naturally(std::vector<std::filesystem::path>& paths);

// * stands for any characters, ? for one, [1-4] for one of those, and ** for any depth of folders.
// As in a shell, they do not find hidden files. The order is natural.
std::vector<std::filesystem::path> expand_wildcards(const std::filesystem::path& pattern,
                                                    const Caller& caller);

}  // namespace erpmeter::command
