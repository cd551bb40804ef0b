// Bringing a table of positions onto the head, and giving them to channels.
#include <algorithm>
#include <map>

#include "base/first_few.hpp"
#include "base/folded.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/position_math.hpp"
#include "engine/data/positions.hpp"

namespace erpmeter::engine {
namespace {

// Real heads miss the standard places by up to half of this, and a turned or mirrored cap by twice.
constexpr double most_degrees_off = 30;

// How far the labels are from their standard places on average; NaN if none has one.
double degrees_off(const std::vector<LabelledPosition>& table, Nose nose) {
  const std::vector<std::optional<Position>> standard = standard_positions(labels_of(table));
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const auto expected = standard[i] ? standard[i] : landmark_position(table[i].label);
    if (!expected) continue;
    sum += degrees_between(turned(table[i].position, nose), *expected);
    ++count;
  }
  return count > 0 ? sum / count : std::nan("");
}

std::optional<Nose> nose_by_labels(const std::vector<LabelledPosition>& table) {
  // Cz alone, for one, fits every turn.
  constexpr double least_lead = 10;
  std::multimap<double, Nose> by_misfit;
  for (const Nose nose : {Nose::plus_x, Nose::plus_y, Nose::minus_x, Nose::minus_y}) {
    const double off = degrees_off(table, nose);
    if (std::isnan(off)) return std::nullopt;
    by_misfit.emplace(off, nose);
  }
  const auto best = by_misfit.begin();
  if (best->first > most_degrees_off || std::next(best)->first < best->first + least_lead)
    return std::nullopt;
  return best->second;
}

std::string some_labels(std::vector<std::string> labels, std::size_t most) {
  for (std::string& label : labels) label = std::string(trim(label));
  return first_few(labels, most);
}

constexpr std::size_t example_labels = 3;

void warn_of_unplaced(const std::vector<Channel>& channels, std::vector<std::string>& warnings) {
  std::vector<std::string> labels;
  for (const Channel& channel : channels) {
    if (!channel.position && channel.kind == Channel::Kind::ordinary)
      labels.push_back(channel.label);
  }
  if (!labels.empty())
    warnings.push_back("these channels get no location: " + some_labels(labels, labels.size()));
}

// False, and they stay as they were, if there is none to give.
bool give_positions(std::vector<Channel>& channels,
                    const std::vector<std::optional<Position>>& positions) {
  if (std::ranges::none_of(positions, [](const auto& one) { return one.has_value(); }))
    return false;
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i].position = positions[i];
  return true;
}

}  // namespace

void centre(std::vector<LabelledPosition>& table) {
  using namespace vectors;
  std::vector<Position> electrodes;
  for (const LabelledPosition& row : table) {
    if (!landmark_position(row.label)) electrodes.push_back(row.position);
  }
  const Position middle = centre_of(electrodes);
  for (LabelledPosition& row : table) row.position = row.position - middle;
  std::erase_if(table, [](const LabelledPosition& row) { return !is_place(row.position); });
}

bool centre_and_turn(std::vector<LabelledPosition>& table, std::optional<Nose> nose) {
  centre(table);
  if (!nose) nose = nose_by_labels(table);
  if (!nose) return false;
  for (LabelledPosition& row : table) row.position = turned(row.position, *nose);
  return true;
}

bool place(std::vector<Channel>& channels, const std::vector<LabelledPosition>& table,
           std::vector<std::string>& warnings) {
  // A label as it is written comes before any that only resembles it.
  std::map<std::string, Position> by_label;
  for (const LabelledPosition& row : table) by_label.emplace(folded(row.label), row.position);
  for (const LabelledPosition& row : table) by_label.emplace(bare_label(row.label), row.position);
  by_label.erase("");
  std::vector<std::optional<Position>> positions;
  for (const Channel& channel : channels) {
    auto found = by_label.find(folded(channel.label));
    if (found == by_label.end()) found = by_label.find(bare_label(channel.label));
    positions.push_back(found == by_label.end() ? std::nullopt : std::optional(found->second));
  }
  if (!give_positions(channels, positions)) return false;
  if (const double off = degrees_off(table, Nose::plus_x); off > most_degrees_off) {
    warnings.push_back(
        fmt::format("the locations are on average {:.0f}° from where their labels belong; check "
                    "which way the nose points, and the order of the coordinates",
                    off));
  }
  return true;
}

void locate(std::vector<Channel>& channels, const std::vector<LabelledPosition>& table,
            std::vector<std::string>& warnings) {
  if (!place(channels, table, warnings)) {
    refuse_data(
        "the locations are for {}, but the channels are {}; give the file of this cap, or write "
        "the channels' labels in it",
        some_labels(labels_of(table), example_labels),
        some_labels(labels_of(channels), example_labels));
  }
  warn_of_unplaced(channels, warnings);
}

void locate_by_labels(std::vector<Channel>& channels, std::vector<std::string>& warnings) {
  const std::vector<std::string> labels = labels_of(channels);
  if (!give_positions(channels, standard_positions(labels))) {
    refuse_data(
        "the labels {} are not those of the 10-20 system, such as Fz; give a file with this cap's "
        "locations",
        some_labels(labels, example_labels));
  }
  warn_of_unplaced(channels, warnings);
}

bool locate_if_none_is(std::vector<Channel>& channels) {
  if (std::ranges::any_of(channels, [](const Channel& one) { return one.position.has_value(); }))
    return false;
  give_positions(channels, standard_positions(labels_of(channels)));
  return true;
}

}  // namespace erpmeter::engine
