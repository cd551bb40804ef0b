#include "commands/reaction_columns.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/file.hpp"

namespace erpmeter::command {
namespace {

bool appends_to_table_without_them(const Output& output, const Caller& caller) {
  std::error_code error;
  if (!output.append || !is_regular_file(caller.locate(output.path), error)) return false;
  std::string start(4096, '\0');
  start.resize(
      os::File::open_for_reading(caller.locate(output.path)).read(start.data(), start.size()));
  const std::vector<std::string_view> titles =
      words_of(std::string_view(start).substr(0, start.find('\n')), ",\t\"");
  return !titles.empty() && std::ranges::none_of(titles, [](std::string_view title) {
    return title.starts_with("rt_");
  });
}

// One that needs no quotes in a table, nor in R.
std::string title_for(const std::string& name) {
  std::string title = "rt_";
  for (const char c : name) {
    const bool is_letter = (c & 0x80) != 0 || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') ||
                           (c >= 'A' && c <= 'Z');
    if (is_letter || title.back() != '_') title += is_letter ? c : '_';
  }
  return title;
}

}  // namespace

ReactionColumns::ReactionColumns(const engine::Dataset& first, const Output& output,
                                 const Caller& caller)
    : is_wanted_(!appends_to_table_without_them(output, caller)) {
  for (const engine::ReactionTimes& series : first.reactions) {
    if (!is_wanted_ || std::ranges::count(names_, series.name) > 0) continue;
    names_.push_back(series.name);
    std::string title = title_for(series.name);
    for (int number = 2; std::ranges::count(titles_, title) > 0; ++number)
      title = fmt::format("{}_{}", title_for(series.name), number);
    titles_.push_back(std::move(title));
  }
}

void ReactionColumns::warn_of_others(const engine::Dataset& dataset, Warnings& warnings) const {
  for (const engine::ReactionTimes& series : dataset.reactions) {
    if (is_wanted_ && std::ranges::count(names_, series.name) == 0)
      warnings.once.push_back(fmt::format(
          "its reaction times \"{}\" get no column, as the first file has none of that name",
          series.name));
  }
}

// An epoch may be in several bins that capture one name, and then the row's own bin decides.
void ReactionColumns::add_values(const std::vector<engine::ReactionTimes>& reactions,
                                 std::size_t epoch, int bin, std::vector<io::Cell>& row) const {
  for (const std::string& name : names_) {
    double ms = std::nan("");
    for (const engine::ReactionTimes& series : reactions) {
      if (series.name != name || !series.ms_of_epoch.contains(epoch)) continue;
      if (std::isnan(ms) || series.bin == bin) ms = series.ms_of_epoch.at(epoch);
      if (series.bin == bin) break;
    }
    row.emplace_back(io::Measured{ms});
  }
}

}  // namespace erpmeter::command
