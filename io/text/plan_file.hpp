// Plans in TOML: [[measure]] tables of command-line options, below shared defaults.
#pragma once

#include <filesystem>
#include <vector>

#include "base/caller.hpp"
#include "engine/request/multiverse.hpp"

namespace erpmeter::io {

Plan read_plan_file(const std::filesystem::path& path, const std::vector<Setting>& overrides,
                    const Caller& caller);

// A plan that may have [choices], and then needs no [[measure]].
engine::TypedMultiverse read_multiverse_file(const std::filesystem::path& path,
                                             const Caller& caller);

// What read_plan_file reads back as the same plan.
std::string plan_text(const Plan& plan);
// The same without its heading.
std::string measure_tables(const Plan& plan);

}  // namespace erpmeter::io
