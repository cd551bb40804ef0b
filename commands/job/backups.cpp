#include "commands/job/backups.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "base/text.hpp"
#include "engine/run/in_order.hpp"
#include "io/readers.hpp"

namespace erpmeter::command {

std::string origin_of(const std::vector<std::string>& history) {
  // The lines of a file of equations follow their command.
  const auto line = std::find_if(history.rbegin(), history.rend(), [](const std::string& one) {
    return !one.empty() && !one.starts_with("%  ");
  });
  constexpr std::string_view start = ": erpmeter ";
  if (line == history.rend() || !line->starts_with("% erpmeter ")) return "";
  const std::size_t command = line->find(start);
  if (command == std::string::npos) return "";
  const std::string typed = replaced(line->substr(command + start.size()), " --list ", " ");
  // A study grows, and its grand average is then made again.
  return typed.substr(0, typed.find(typed.starts_with("grand-average ") ? " " : " -"));
}

bool Backups::holds_other_data(const std::filesystem::path& output, const Caller& caller) const {
  try {
    const io::Input old = io::read_input(caller.locate(output), io::Detail::everything);
    const auto* erpset = std::get_if<Erpset>(&old);
    const auto origin = origin_of_output_.find(output);
    return erpset == nullptr || origin == origin_of_output_.end() ||
           origin_of(erpset->history) != origin->second;
  } catch (const DataError&) {
    return false;  // such as an earlier table of scores
  }
}

std::vector<std::string> Backups::arrange(io::OutputSet& outputs, const engine::Executor& executor,
                                          const Caller& caller) const {
  std::vector<std::filesystem::path> paths = outputs.paths();
  paths.insert(paths.end(), outputs.withdrawn().begin(), outputs.withdrawn().end());
  std::erase_if(paths, [&](const std::filesystem::path& path) {
    const std::string extension = ending_of(path);
    std::error_code error;
    return (extension != ".erp" && extension != ".mat") ||
           !is_regular_file(caller.locate(path), error);
  });
  std::vector<std::string> warnings;
  if (paths.empty()) return warnings;
  engine::for_each_in_order(
      executor, 0, paths.size(), [&](std::size_t i) { return holds_other_data(paths[i], caller); },
      [&](engine::Outcome<bool>& outcome) {
        if (!outcome.take()) return;
        const std::filesystem::path& path = paths[outcome.index];
        warnings.push_back(
            fmt::format("{}: it held data that this command did not write, which are kept as {}",
                        utf8(path), utf8(outputs.keep_backup(path))));
      });
  return warnings;
}

}  // namespace erpmeter::command
