// The files of equations that a transform names.
#pragma once

#include <filesystem>
#include <vector>

#include "base/reporter.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::io {

// With the text of each file filled in. A relative path is also tried from `folder`.
Transform with_equations(Transform transform, const engine::Reporter& reporter,
                         const std::filesystem::path& folder = {});
Plan with_equations(Plan plan, const engine::Reporter& reporter);

// Those that an output must not replace. Some may be empty.
std::vector<std::filesystem::path> files_of(const Plan& plan);

}  // namespace erpmeter::io
