#include "commands/job/wildcards.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/confinement.hpp"
#include "base/os/path.hpp"
#include "base/text.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

bool has_wildcards(const fs::path& path) {
  return utf8(path).find_first_of("*?[") != std::string::npos;
}

bool is_in_set(char letter, std::string_view set) {
  if (set.starts_with('!')) return !is_in_set(letter, set.substr(1));
  for (std::size_t i = 0; i < set.size(); ++i) {
    const char lowest = set[i];
    if (i + 2 < set.size() && set[i + 1] == '-') i += 2;
    if (letter >= lowest && letter <= set[i]) return true;
  }
  return false;
}

// [1-12] would quietly mean 1 and 2.
void check_set(std::string_view set) {
  const std::vector<std::string_view> ends = split(set, '-');
  if (ends.size() == 2 && parse_integer(ends[0]) && parse_integer(ends[1]).value_or(0) > 9)
    refuse_usage("[{}] in a pattern stands for one character, not a number; use * or a --list",
                 set);
}

// Takes one character off both, if the pattern's first item fits it.
bool take_match(std::string_view& pattern, std::string_view& name) {
  if (pattern.empty()) return false;
  const std::size_t end = pattern.starts_with('[') ? pattern.find(']', 2) : std::string_view::npos;
  const bool is_set = end != std::string_view::npos;
  if (is_set) check_set(pattern.substr(1, end - 1));
  const bool is_any = pattern.starts_with('?');
  if (is_set ? !is_in_set(name[0], pattern.substr(1, end - 1)) : !is_any && pattern[0] != name[0])
    return false;
  pattern.remove_prefix(is_set ? end + 1 : 1);
  name.remove_prefix(1);
  // The other bytes of a character in UTF-8.
  while ((is_any || is_set) && !name.empty() && (name[0] & 0xC0) == 0x80) name.remove_prefix(1);
  return true;
}

// After a mismatch, the last * takes one more character.
bool fits_pattern(std::string_view pattern, std::string_view name) {
  std::optional<std::pair<std::string_view, std::string_view>> after_star;
  while (!name.empty()) {
    if (pattern.starts_with('*')) {
      pattern.remove_prefix(1);
      after_star = {pattern, name};
    } else if (!take_match(pattern, name)) {
      if (!after_star) return false;
      after_star->second.remove_prefix(1);
      std::tie(pattern, name) = *after_star;
    }
  }
  return pattern.find_first_not_of('*') == std::string_view::npos;
}

void add_matches(const fs::path& folder, std::span<const fs::path> parts, const Caller& caller,
                 std::vector<fs::path>& found) {
  std::error_code error;
  const fs::path place = caller.locate(folder.empty() ? "." : folder);
  if (parts.empty()) {
    if (fs::exists(fs::symlink_status(place, error))) found.push_back(folder);
    return;
  }
  if (!has_wildcards(parts[0]) || fs::exists(place / parts[0], error))
    return add_matches(folder / parts[0], parts.subspan(1), caller, found);
  os::require_in_reach(place);
  const std::string pattern = os::comparable(utf8(parts[0]));
  const bool is_any_depth = pattern == "**" && parts.size() > 1;
  if (is_any_depth) add_matches(folder, parts.subspan(1), caller, found);
  for (fs::directory_iterator entry(place, error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path name = entry->path().filename();
    std::error_code unknown;
    if (utf8(name).starts_with('.') && !pattern.starts_with('.')) continue;
    if (is_any_depth) {
      if (entry->is_directory(unknown) && !os::is_link(entry->path()))
        add_matches(folder / name, parts, caller, found);
    } else if (fits_pattern(pattern, os::comparable(utf8(name)))) {
      add_matches(folder / name, parts.subspan(1), caller, found);
    }
  }
}

}  // namespace

void sort_naturally(std::vector<fs::path>& paths) {
  std::vector<std::string> names(paths.size());
  std::ranges::transform(paths, names.begin(), utf8);
  std::ranges::sort(names, natural_less);
  std::ranges::transform(names, paths.begin(), path_of);
}

std::vector<fs::path> expand_wildcards(const fs::path& pattern, const Caller& caller) {
  std::vector<fs::path> paths;
  add_matches({}, std::vector(pattern.begin(), pattern.end()), caller, paths);
  sort_naturally(paths);
  paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
  return paths;
}

}  // namespace erpmeter::command
