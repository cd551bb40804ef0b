// A run file: a command, its folder and its settings in TOML, above the measures of its plan.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "erpmeter/command.hpp"

namespace erpmeter::io {

struct SavedRun {
  Invocation invocation;
  std::optional<std::filesystem::path>
      folder{};  // where its paths start, unless where the caller's do
};

// How the formats learn of the commands, which lie above them.
struct CommandTable {
  std::function<const Command&(std::string_view name)> find;
  // Refuses an unknown name, and a value that the option cannot read.
  std::function<void(const Command& command, const Setting& setting)> check;
};

// The overrides follow the file's own settings, and their paths are the caller's.
// Messages leave the file's name to the caller.
SavedRun read_run_file(const std::filesystem::path& path, const std::vector<Setting>& overrides,
                       const CommandTable& table, const Caller& caller);

// All of the file at `path` that comes before its measure_tables(). Without a path, it names its
// folder in full.
std::string run_file_heading(const std::filesystem::path& path, const Command& command,
                             const std::vector<Setting>& settings, const Caller& caller);

}  // namespace erpmeter::io
