#include "engine/epochs/event_bins.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/text.hpp"

namespace erpmeter::engine {
namespace {

using Types = std::vector<std::string>;

struct EventBin {
  std::string label;
  Types types;
};

Types types_in(const Dataset& dataset) {
  std::set<std::string> distinct(dataset.declared_types.begin(), dataset.declared_types.end());
  for (const Epoch& epoch : dataset.epochs)
    distinct.insert(epoch.event_types.begin(), epoch.event_types.end());
  Types types(distinct.begin(), distinct.end());
  std::ranges::sort(types, natural_less);
  return types;
}

// Recorders pad their codes, as in "S  8".
std::string without_blanks(std::string_view type) {
  std::string key = folded(type);
  std::erase(key, ' ');
  return key;
}

// MNE's rule: "face/left" has the tags "face" and "left", in any order.
bool has_tags(std::string_view type, std::string_view typed) {
  const std::vector<std::string_view> tags = split(type, '/');
  return std::ranges::all_of(split(typed, '/'), [&](std::string_view wanted) {
    return std::ranges::count(tags, without_blanks(wanted), without_blanks) > 0;
  });
}

EventBin bin_named(std::string_view typed, const Types& types) {
  auto type = std::ranges::find(types, typed);
  if (const std::string key = without_blanks(typed);
      type == types.end() && std::ranges::count(types, key, without_blanks) > 0) {
    type = std::ranges::find(types, key, without_blanks);
    if (std::ranges::count(types, key, without_blanks) > 1)
      refuse_data("event \"{}\" could be several types; write it exactly, such as \"{}\"", typed,
                  *type);
  }
  if (type != types.end()) return {*type, {*type}};
  EventBin bin{std::string(typed), {}};
  std::ranges::copy_if(types, std::back_inserter(bin.types),
                       [&](const std::string& one) { return has_tags(one, typed); });
  return bin;
}

std::vector<EventBin> bins_named(std::string_view list, const Types& types) {
  std::vector<EventBin> bins;
  if (list.empty()) {
    for (const std::string& type : types) bins.push_back({type, {type}});
    return bins;
  }
  if (std::ranges::count(types, list) > 0) return {bin_named(list, types)};
  for (const std::string_view typed : split(list, ',')) {
    if (typed.empty())
      refuse_usage("events \"{}\" has an empty item; remove the spare comma", list);
    bins.push_back(bin_named(typed, types));
  }
  return bins;
}

std::string no_epoch_of(std::string_view typed, const Types& types) {
  return fmt::format(
      "no epoch is time-locked to event \"{}\"; {}", typed,
      types.empty() ? "it has no events, so leave out --events" : suggest(typed, types));
}

// Codes such as "S 12" and "S 13", or "cueL" and "cueR", are near each other on purpose.
bool is_misspelling(std::string_view typed, std::string_view type) {
  const std::string a = without_blanks(typed);
  const std::string b = without_blanks(type);
  const auto digits = [](std::string text) {
    std::erase_if(text, [](char c) { return c < '0' || c > '9'; });
    return text;
  };
  const bool differs_at_an_end =
      a.size() == b.size() && a.size() > 1 &&
      (a.starts_with(b.substr(0, b.size() - 1)) || a.ends_with(b.substr(1)));
  // So are "correct" and "incorrect".
  const bool has_prefix = a.ends_with(b) || b.ends_with(a);
  return b.size() > 3 && edit_distance(a, b) == 1 && digits(a) == digits(b) && !differs_at_an_end &&
         !has_prefix;
}

void check_absent_types(const std::vector<EventBin>& bins, const Types& types,
                        std::vector<std::string>& warnings) {
  for (const EventBin& bin : bins) {
    if (!bin.types.empty()) continue;
    const auto was_meant = [&](const std::string& type) {
      return std::ranges::any_of(split(type, '/'), [&](std::string_view tag) {
        return is_misspelling(bin.label, tag) &&
               std::ranges::count(bins, tag, &EventBin::label) == 0;
      });
    };
    if (std::ranges::any_of(types, was_meant)) refuse_data("{}", no_epoch_of(bin.label, types));
    warnings.push_back(
        fmt::format("no epoch is time-locked to event \"{}\", so its bin is empty", bin.label));
  }
}

void check_locking(Dataset& dataset) {
  using enum Epoch::Locking;
  const std::vector<Epoch>& epochs = dataset.epochs;
  if (std::ranges::count(epochs, none, &Epoch::locking) == std::ssize(epochs)) {
    refuse_data(
        "no epoch has an event at 0 ms (they run from {:g} to {:g} ms), so other events would name "
        "the bins; cut the epochs again so that they include the event that they are locked to",
        dataset.description.axis.times_ms.front(), dataset.description.axis.times_ms.back());
  }
  std::vector<std::string>& warnings = dataset.description.warnings;
  if (const std::string some =
          epochs_where(epochs, [](const Epoch& epoch) { return epoch.locking == none; });
      !some.empty())
    warnings.push_back(
        fmt::format("no event is at 0 ms in {}, which may be in the wrong bin or in none", some));
  if (const std::string some =
          epochs_where(epochs, [](const Epoch& epoch) { return epoch.locking == several; });
      !some.empty())
    warnings.push_back(fmt::format(
        "several types of event are at 0 ms in {}, which may count in more than one bin", some));
}

}  // namespace

void bin_by_events(Dataset& dataset, std::string_view list) {
  const Types types = types_in(dataset);
  if (types.empty() && list.empty()) {
    dataset.description.bins = {{"all"}};
    for (Epoch& epoch : dataset.epochs) epoch.bins = {1};
    return;
  }
  if (!types.empty()) check_locking(dataset);
  const std::vector<EventBin> bins = bins_named(list, types);
  check_absent_types(bins, types, dataset.description.warnings);
  dataset.description.bins.clear();
  for (const EventBin& bin : bins) dataset.description.bins.push_back({bin.label});
  for (Epoch& epoch : dataset.epochs) {
    epoch.bins.clear();
    for (int bin = 0; bin < std::ssize(bins); ++bin) {
      if (std::ranges::find_first_of(epoch.event_types, bins[bin].types) != epoch.event_types.end())
        epoch.bins.push_back(bin + 1);
    }
  }
}

std::string lack_of_events(const Dataset& dataset, std::string_view list) {
  if (list.empty()) return "";
  const Types types = types_in(dataset);
  const std::vector<EventBin> bins = bins_named(list, types);
  const bool has_none =
      std::ranges::all_of(bins, [](const EventBin& bin) { return bin.types.empty(); });
  return has_none ? no_epoch_of(bins.front().label, types) : "";
}

std::string two_numberings(const Dataset& dataset, const EpochChoice& choice) {
  const Types& declared = dataset.declared_types;
  if (!choice.events.empty() || std::ranges::is_sorted(declared, natural_less)) return "";
  return fmt::format(
      "bins are given by number, and their order is {} in a file of epochs, but {} in MNE's Epochs "
      "in Python; give their labels instead",
      fmt::join(types_in(dataset), ", "), fmt::join(declared, ", "));
}

}  // namespace erpmeter::engine
