#include "io/typed/list_file.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "engine/support/errors.hpp"
#include "io/typed/text_file.hpp"

namespace erpmeter::io {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path) {
  std::error_code error;
  return fs::exists(path, error);
}

// Windows' "Copy as path" and spreadsheets add quotes.
std::string_view unquoted(std::string_view line) {
  const bool is_quoted = line.size() >= 2 && line.starts_with('"') && line.ends_with('"');
  return is_quoted ? trim(line.substr(1, line.size() - 2)) : line;
}

// For a path from another computer: the longest end of it that exists in `folder`.
std::optional<fs::path> find_moved(std::string_view path, const fs::path& folder) {
  for (std::size_t slash = path.find('/'); slash != std::string_view::npos;
       slash = path.find('/')) {
    path.remove_prefix(slash + 1);
    if (!path.empty() && !path.starts_with('/') && is_there(folder / path)) return folder / path;
  }
  return std::nullopt;
}

}  // namespace

std::vector<fs::path> read_list_file(const fs::path& list, const engine::Reporter& reporter) {
  const std::string text = read_text_file(list, reporter);
  const fs::path folder = list.parent_path();
  std::vector<fs::path> paths;
  std::map<fs::path, std::string> moved;
  for (const std::string_view line : split(text, '\n')) {
    const std::string_view typed = unquoted(line);
    if (typed.empty() || typed.starts_with('#')) continue;
    const std::string portable = replaced(typed, '\\', '/');
    const std::array<fs::path, 3> places{typed, portable, folder / portable};
    if (const auto* place = std::ranges::find_if(places, is_there); place != places.end()) {
      paths.push_back(*place);
      continue;
    }
    const std::optional<fs::path> found = find_moved(portable, folder);
    paths.push_back(found.value_or(typed));
    if (!found) continue;
    // Otherwise S1/avg.erp and S2/avg.erp could both become one person's file.
    const std::string& first = moved.try_emplace(*found, typed).first->second;
    if (first != typed) {
      refuse_data("neither {} nor {} exists, and {} cannot be both; correct the paths", first,
                  typed, found->string());
    }
  }
  if (paths.empty()) refuse_data("the list names no file; put one ERPset's path on each line");
  if (!moved.empty()) {
    reporter.warn(fmt::format(
        "{}: found {} beside the list instead of where it says, such as {} for {}", list.string(),
        counted(moved.size(), "file"), moved.begin()->first.string(), moved.begin()->second));
  }
  return paths;
}

}  // namespace erpmeter::io
