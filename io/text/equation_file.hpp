// The files of equations that a transform names.
#pragma once

#include <filesystem>
#include <vector>

#include "base/caller.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::io {

// With the text of each file filled in. A relative path is also tried from `folder`.
Transform with_equations(Transform transform, const Caller& caller,
                         const std::filesystem::path& folder = {});
Plan with_equations(Plan plan, const Caller& caller);

// Those that an output must not replace. Some may be empty.
std::vector<std::filesystem::path> files_of(const Plan& plan);

}  // namespace erpmeter::io
