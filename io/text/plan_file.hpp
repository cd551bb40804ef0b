// Plans in TOML: [[measure]] tables of command-line options, below shared defaults.
#pragma once

#include <filesystem>
#include <vector>

#include "base/reporter.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::io {

Plan read_plan_file(const std::filesystem::path& path, const std::vector<Setting>& overrides,
                    const engine::Reporter& reporter);

// What read_plan_file reads back as the same plan.
std::string plan_text(const Plan& plan);

}  // namespace erpmeter::io
