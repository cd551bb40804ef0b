#include "io/recordings/channels.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/first_few.hpp"
#include "base/folded.hpp"
#include "engine/data/choices.hpp"
#include "io/bids/tables.hpp"

namespace erpmeter::io {
namespace {

using Places = std::vector<std::size_t>;

std::string labels_at(std::span<const std::size_t> places, const Erpset& description) {
  constexpr std::size_t most_named = 12;
  std::vector<std::string> labels;
  labels.reserve(places.size());
  for (const std::size_t place : places) labels.push_back(description.channels[place].label);
  return first_few(labels, most_named);
}

// From 0, as MNE does it, so that a BIDS table which it wrote has the same names.
void number_repeated_labels(Erpset& description) {
  std::map<std::string, Places> by_label;
  for (std::size_t i = 0; i < description.channels.size(); ++i) {
    Channel& channel = description.channels[i];
    if (trim(channel.label).empty()) channel.label = fmt::format("Ch{}", i + 1);
    if (channel.kind != Channel::Kind::trigger) by_label[folded(channel.label)].push_back(i);
  }
  for (const auto& entry : by_label) {
    const Places& places = entry.second;
    if (places.size() == 1) continue;
    const std::string label = description.channels[places.front()].label;
    std::size_t number = 0;
    for (const std::size_t place : places) {
      while (by_label.contains(fmt::format("{}-{}", entry.first, number))) ++number;
      description.channels[place].label += fmt::format("-{}", number++);
    }
    description.warnings.push_back(fmt::format("{} channels have the label {}, so they are now {}",
                                               places.size(), label,
                                               labels_at(places, description)));
  }
}

Places named_in(const std::string& list, const engine::Chooser& chooser, const Places& offered,
                Erpset& description) {
  Places chosen;
  std::set<int> seen;
  for (const engine::Choice choice : chooser.choose(list, description.warnings)) {
    const std::size_t place = offered[choice.index];
    if (!seen.insert(choice.index).second)
      refuse_usage("{} is named twice; name it once", description.channels[place].label);
    chosen.push_back(place);
  }
  return chosen;
}

}  // namespace

std::vector<std::size_t> choose_channels(const RecordingFile& input, Erpset& description,
                                         std::span<const double> rates_hz) {
  number_repeated_labels(description);
  if (!input.channel_table.empty()) bids::apply_channel_table(input.channel_table, description);
  const auto rate_of = [&](std::size_t place) { return rates_hz.empty() ? 0 : rates_hz[place]; };

  Places offered;
  for (std::size_t i = 0; i < description.channels.size(); ++i) {
    if (description.channels[i].kind != Channel::Kind::trigger) offered.push_back(i);
  }
  if (offered.empty()) refuse_data("it has no channel of data; give a recording of the EEG");
  // The fastest come first, so that a channel's number is the one that `info` shows.
  const double highest_hz = rate_of(std::ranges::max(offered, {}, rate_of));
  const auto slower = std::stable_partition(offered.begin(), offered.end(), [&](std::size_t place) {
    return rate_of(place) == highest_hz;
  });
  std::vector<std::string> labels;
  for (const std::size_t place : offered) labels.push_back(description.channels[place].label);
  const engine::Chooser chooser("channel", std::move(labels));

  Places chosen(offered.begin(), slower);
  if (const std::string& list = input.reading.channels; !chooser.means_all(list)) {
    chosen = at_place("channels", [&] { return named_in(list, chooser, offered, description); });
  } else if (slower != offered.end()) {
    description.warnings.push_back(fmt::format(
        "only its channels at {:g} Hz are read, and not {}; for slower ones, set channels at the "
        "top of the pipeline file",
        highest_hz, labels_at({slower, offered.end()}, description)));
  }

  std::vector<Channel> channels;
  for (const std::size_t place : chosen) {
    channels.push_back(description.channels[place]);
    if (rate_of(place) == rate_of(chosen.front())) continue;
    refuse_data(
        "{} is at {:g} Hz, but {} at {:g} Hz; at the top of the pipeline file, set channels to "
        "some of one rate",
        channels.front().label, rate_of(chosen.front()), channels.back().label, rate_of(place));
  }
  description.channels = std::move(channels);
  return chosen;
}

// Neuromag's STI101 and STI 014 combine the lines that its other stimulus channels have singly.
std::optional<std::size_t> find_stimulus_channel(const std::vector<Channel>& channels,
                                                 std::vector<std::string>& warnings) {
  std::vector<std::size_t> found;
  for (std::size_t c = 0; c < channels.size(); ++c) {
    if (channels[c].kind == Channel::Kind::trigger) found.push_back(c);
  }
  for (const std::string_view combined : {"STI101", "STI 014", "STI014"}) {
    for (const std::size_t c : found) {
      if (channels[c].label == combined) return c;
    }
  }
  if (found.size() > 1)
    warnings.push_back(fmt::format("of its {} trigger channels, only {} is read", found.size(),
                                   channels[found.front()].label));
  return found.empty() ? std::nullopt : std::optional(found.front());
}

}  // namespace erpmeter::io
