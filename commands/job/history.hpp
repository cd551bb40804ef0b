// Saving ERPsets, with the command that made them in their history.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/study.hpp"

namespace erpmeter::command {

// Refuses a name that does not promise an ERPset.
void check_erpset_path(const std::filesystem::path& path);

// A flag's value is "true", or "false" to leave it out.
std::string history_line(std::string_view command, const Inputs& inputs,
                         const std::vector<Setting>& options, const std::filesystem::path& output);

inline Setting flag(const char* name, bool is_set) { return {name, is_set ? "true" : "false"}; }

}  // namespace erpmeter::command
