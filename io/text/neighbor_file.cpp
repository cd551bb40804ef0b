#include "io/text/neighbor_file.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {
namespace {

// Blanks separate too, except within a label.
std::vector<std::string> names_in(std::string_view line, const engine::Chooser& channels) {
  const std::size_t separator = line.find_first_of("\t;,|");
  std::vector<std::string> names;
  for (std::string& cell :
       cells_of_line(line, separator == std::string_view::npos ? ' ' : line[separator])) {
    if (channels.find_label(cell)) {
      names.push_back(std::move(cell));
      continue;
    }
    for (const std::string_view word : words_of(cell, " \t;,|")) {
      const std::string_view name = word.ends_with(':') ? word.substr(0, word.size() - 1) : word;
      if (!name.empty()) names.emplace_back(name);
    }
  }
  return names;
}

bool is_heading(std::string_view line) {
  const std::string words = lower_ascii(line);
  return std::ranges::any_of(
      std::array{"chan", "neighbo", "electrode", "label", "from", "sep="},
      [&](std::string_view word) { return words.find(word) != std::string::npos; });
}

struct Listed {
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  std::vector<std::string> unknown;
};

void add_line(std::string_view line, const engine::Chooser& channels, Listed& listed,
              std::vector<std::string>& warnings) {
  const auto is_label = [&](const auto& name) { return channels.find_label(name).has_value(); };
  const auto place_of = [&](const std::string& name) -> std::optional<std::size_t> {
    if (!parse_integer(name) && !lower_ascii(name).starts_with("label:"))
      return channels.find_label(name);
    return channels.choose(name, warnings).front().index;
  };
  const std::vector<std::string> names = names_in(line, channels);
  if (listed.pairs.empty() && is_heading(line) && std::ranges::none_of(names, is_label)) return;
  // As R and pandas write them.
  if (names.size() > 2 && parse_integer(names[0]) && !is_label(names[0]) &&
      !parse_integer(names[1]))
    refuse_data("{} seems to number the row; remove that column, or write the channel's label",
                names[0]);
  for (const std::string& name : names) {
    const std::optional<std::size_t> own = place_of(names.front());
    const std::optional<std::size_t> other = place_of(name);
    if (!other && std::ranges::count(listed.unknown, name) == 0) listed.unknown.push_back(name);
    if (own && other && own != other) listed.pairs.emplace_back(std::minmax(*own, *other));
  }
}

}  // namespace

std::vector<std::pair<std::size_t, std::size_t>> parse_neighbors(
    std::string_view text, const std::vector<std::string>& labels,
    std::vector<std::string>& warnings) {
  const engine::Chooser channels("channel", labels);
  const std::string lines = replaced(text, "\u00A0", " ");
  Listed listed;
  std::size_t number = 0;
  for (const std::string_view line : split(lines, '\n')) {
    ++number;
    if (line.starts_with('#') || line.starts_with('%')) continue;
    at_place(fmt::format("line {}", number), [&] { add_line(line, channels, listed, warnings); });
  }
  auto [pairs, unknown] = std::move(listed);
  if (pairs.empty()) {
    refuse_data(
        "it pairs no two of the channels, which are {:.60}; write a channel and its neighbours on "
        "each line, as in Cz,FCz,CPz",
        fmt::format("{}", fmt::join(labels, ", ")));
  }
  if (!unknown.empty()) {
    warnings.push_back(
        fmt::format("the data have no channel {:.200}; pairs with such names are left out",
                    fmt::format("\"{}\"", fmt::join(unknown, "\", \""))));
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return pairs;
}

}  // namespace erpmeter::io
