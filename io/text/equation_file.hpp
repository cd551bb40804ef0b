// The files of equations that a transform names.
#pragma once

#include <filesystem>

#include "base/caller.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::io {

// With the text of each file filled in. A relative path is also tried from `folder`.
Transform with_equations(Transform transform, const Caller& caller,
                         const std::filesystem::path& folder = {});
Plan with_equations(Plan plan, const Caller& caller);

}  // namespace erpmeter::io
