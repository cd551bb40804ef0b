#include "io/text/list_file.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path, const Caller& caller) {
  std::error_code error;
  return fs::exists(caller.locate(path), error);
}

// Windows' "Copy as path" and spreadsheets add quotes, and the latter empty cells too.
std::string_view unquoted(std::string_view line) {
  line = line.substr(0, line.find_last_not_of(",;\t ") + 1);
  const bool is_quoted = line.size() >= 2 && line.starts_with('"') && line.ends_with('"');
  return is_quoted ? trim(line.substr(1, line.size() - 2)) : line;
}

// A table may serve as a list, if just one cell of the line names a file.
std::string_view path_in(std::string_view line, const fs::path& folder, const Caller& caller) {
  const auto is_file = [&](std::string_view cell) {
    const fs::path path = path_of(replaced(unquoted(trim(cell)), '\\', '/'));
    return path.has_extension() && (is_there(path, caller) || is_there(folder / path, caller));
  };
  const std::vector<std::string_view> cells = words_of(line, "\t,;");
  if (cells.size() < 2 || is_file(line) || std::ranges::count_if(cells, is_file) != 1)
    return unquoted(line);
  return unquoted(trim(*std::ranges::find_if(cells, is_file)));
}

// Finds paths from another computer below the list's folder. Windows and macOS ignore letter case,
// and macOS spells accents differently.
class Neighborhood {
 public:
  Neighborhood(fs::path folder, const Caller& caller)
      : folder_(std::move(folder)), caller_(caller) {}

  // The longest end of the path that exists here.
  std::optional<fs::path> find(std::string_view path) {
    const std::vector<std::string_view> names = split(path, '/');
    for (auto first = names.begin(); first != names.end(); ++first) {
      std::optional<fs::path> place = folder_;
      for (auto name = first; place && name != names.end(); ++name) place = entry_of(*place, *name);
      if (place) return place;
    }
    return std::nullopt;
  }

 private:
  std::optional<fs::path> entry_of(const fs::path& folder, std::string_view name) {
    if (name.empty()) return std::nullopt;
    if (is_there(folder / path_of(name), caller_)) return folder / path_of(name);
    const auto [listing, is_new] = listings_.try_emplace(folder);
    std::error_code error;
    if (is_new) {
      for (fs::directory_iterator entry(caller_.locate(folder / "."), error), end;
           !error && entry != end; entry.increment(error))
        listing->second.emplace(folded(utf8(entry->path().filename())), entry->path().filename());
    }
    const std::string key = folded(name);
    if (listing->second.count(key) != 1) return std::nullopt;
    return folder / listing->second.find(key)->second;
  }

  fs::path folder_;
  const Caller& caller_;
  std::map<fs::path, std::multimap<std::string, fs::path>> listings_;  // by folded name
};

}  // namespace

std::vector<fs::path> read_list_file(const fs::path& list, const Caller& caller) {
  const std::string text = read_table_file(list, caller);
  const fs::path folder = list.parent_path();
  Neighborhood neighborhood(folder, caller);
  std::vector<fs::path> paths;
  std::map<fs::path, std::string> moved;
  for (const std::string_view line : split(text, '\n')) {
    if (unquoted(line).empty() || unquoted(line).starts_with('#')) continue;
    const std::string_view typed = path_in(line, folder, caller);
    const std::string portable = replaced(typed, '\\', '/');
    const std::array<fs::path, 3> places{path_of(typed), path_of(portable),
                                         folder / path_of(portable)};
    const auto exists = [&](const fs::path& place) { return is_there(place, caller); };
    if (const auto* place = std::ranges::find_if(places, exists); place != places.end()) {
      paths.push_back(*place);
      continue;
    }
    const std::optional<fs::path> found = neighborhood.find(portable);
    if (!found && paths.empty() && !path_of(portable).has_extension())
      refuse_data("there is no file \"{}\"; correct the path or, if it is a title, put # before it",
                  typed);
    paths.push_back(found.value_or(path_of(typed)));
    if (!found) continue;
    // Otherwise S1/avg.erp and S2/avg.erp could both become one person's file.
    const std::string& first = moved.try_emplace(*found, typed).first->second;
    if (first != typed) {
      refuse_data("neither {} nor {} exists, and {} cannot be both; correct the paths", first,
                  typed, utf8(*found));
    }
  }
  if (paths.empty()) refuse_data("the list names no file; put one ERPset's path on each line");
  if (!moved.empty()) {
    caller.warn(fmt::format(
        "{}: found {} beside the list instead of where it says, such as {} for {}", utf8(list),
        counted(moved.size(), "file"), utf8(moved.begin()->first), moved.begin()->second));
  }
  return paths;
}

}  // namespace erpmeter::io
