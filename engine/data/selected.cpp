#include "engine/data/selected.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/limits.hpp"
#include "base/os/memory.hpp"
#include "base/os/path.hpp"
#include "engine/data/checksums.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/conform.hpp"
#include "engine/data/time_axis.hpp"

namespace erpmeter::engine {
namespace {

std::vector<SelectedBin> select_bins(ErpsetView view, const Selection& selection,
                                     std::vector<std::string>& warnings) {
  const Erpset& erpset = view.description();
  std::vector<SelectedBin> bins;
  for (const Choice choice :
       Chooser("bin", labels_of(erpset.bins)).choose(selection.bins, warnings)) {
    const Bin& bin = erpset.bins[choice.index];
    const int number = choice.index + 1;
    if (selection.min_trials > 0 && std::isnan(bin.accepted_trials)) {
      refuse_data("bin {} has no trial count, so min-trials {} cannot apply; leave it out", number,
                  selection.min_trials);
    }
    const bool has_too_few = bin.accepted_trials < selection.min_trials;
    // A bin without any has its status, and an empty difference wave has had its warning.
    if (has_too_few && bin.accepted_trials > 0) {
      warnings.push_back(
          fmt::format("bin {} counts as empty: it has {} of the {} accepted trials that it needs",
                      number, bin.accepted_trials, selection.min_trials));
    }
    bins.push_back({{number, bin.label, bin.accepted_trials},
                    has_too_few || is_empty_bin(view, choice.index)});
  }
  return bins;
}

// The ERPset's own channels, then the clusters.
std::vector<SelectedChannel> available_channels(const Erpset& erpset, const Selection& selection,
                                                std::vector<std::string>& warnings) {
  std::vector<SelectedChannel> channels;
  channels.reserve(erpset.channels.size() + selection.clusters.size());
  for (const Channel& channel : erpset.channels) {
    const auto index = static_cast<int>(channels.size());
    channels.push_back({{index + 1, channel.label, channel.unit}, index});
  }
  for (const Cluster& cluster : selection.clusters) {
    const Chooser chooser("channel", labels_of(channels));
    if (chooser.find_label(cluster.label)) {
      refuse_data("cluster \"{}\" has the name of a channel; give it another", cluster.label);
    }
    SelectedChannel mean{{static_cast<int>(channels.size()) + 1, cluster.label, {}}};
    std::vector<int> members;
    for (const Choice member :
         Chooser("channel", labels_of(erpset.channels)).choose(cluster.channels, warnings)) {
      const Channel& channel = erpset.channels[member.index];
      if (std::ranges::count(members, member.index) > 0) {
        refuse_data("cluster \"{}\" has channel \"{}\" twice; list it once", cluster.label,
                    channel.label);
      }
      mean.unit = members.empty() || mean.unit == channel.unit ? channel.unit : "unknown";
      if (mean.unit != channel.unit) {
        warnings.push_back(fmt::format(
            "cluster \"{}\" averages channels with different units; choose channels of one kind",
            cluster.label));
      }
      members.push_back(member.index);
      mean.by_number = mean.by_number || member.by_number;
      mean.member_labels.push_back(channel.label);
    }
    mean.first_member = members.front();
    mean.more_members.assign(members.begin() + 1, members.end());
    channels.push_back(std::move(mean));
  }
  return channels;
}

std::vector<Choice> match_by_label(const Chooser& chooser, std::size_t available,
                                   const Precedent& precedent, std::vector<std::string>& warnings) {
  std::vector<Choice> choices;
  for (const SelectedChannel& wanted : precedent.selected.channels) {
    const std::optional<int> index = chooser.find_label(wanted.label);
    if (!index) {
      refuse_data(
          "there is no channel \"{}\", which {} has; choose channels that all files have, or write "
          "csv",
          trim(wanted.label), precedent.file);
    }
    choices.push_back({*index, false});
  }
  if (available > choices.size()) {
    warnings.push_back(fmt::format("left out {} that {} lacks",
                                   counted(available - choices.size(), "channel"), precedent.file));
  }
  return choices;
}

std::vector<SelectedChannel> select_channels(const Erpset& erpset, const Selection& selection,
                                             const Precedent* precedent,
                                             std::vector<std::string>& warnings) {
  std::vector<SelectedChannel> available = available_channels(erpset, selection, warnings);
  const std::vector<std::string> labels = labels_of(available);
  const Chooser chooser("channel", labels);
  const bool follows_precedent =
      precedent != nullptr && precedent->shares_columns && chooser.means_all(selection.channels) &&
      !std::ranges::equal(labels, labels_of(precedent->selected.channels), same_label);

  if (!follows_precedent && chooser.means_all(selection.channels)) return available;

  std::vector<SelectedChannel> channels;
  for (const Choice choice : follows_precedent
                                 ? match_by_label(chooser, labels.size(), *precedent, warnings)
                                 : chooser.choose(selection.channels, warnings)) {
    channels.push_back(available[choice.index]);
    channels.back().by_number = channels.back().by_number || choice.by_number;
  }
  return channels;
}

// How the bins differ from the precedent's, if they do.
std::optional<std::string> bin_difference(const Selected& selected, const Precedent& precedent) {
  const std::vector<SelectedBin>& usual = precedent.selected.bins;
  if (selected.bins.size() != usual.size()) {
    return fmt::format("it has {}, but {} has {}", counted(selected.bins.size(), "bin"),
                       precedent.file, usual.size());
  }
  for (std::size_t i = 0; i < usual.size(); ++i) {
    const SelectedBin& bin = selected.bins[i];
    if (!same_label(bin.label, usual[i].label)) {
      return fmt::format("bin {} is \"{}\", but \"{}\" in {}", bin.number, trim(bin.label),
                         trim(usual[i].label), precedent.file);
    }
  }
  return std::nullopt;
}

std::string description_of(const SelectedChannel& channel) {
  if (channel.member_labels.empty()) return std::string(trim(channel.label));
  return fmt::format("{}={}", channel.label, fmt::join(channel.member_labels, ","));
}

// The columns are the first file's, so the same bins in another order must follow it.
void match_bins(std::vector<SelectedBin>& bins, const Selection& selection,
                const Precedent& precedent, std::vector<std::string>& warnings) {
  const std::vector<SelectedBin>& usual = precedent.selected.bins;
  if (std::ranges::equal(bins, usual, same_label, &SelectedBin::label, &SelectedBin::label)) return;
  if (has_numbers(selection.bins)) return;
  const std::vector<std::size_t> order = places_by_label(labels_of(bins), labels_of(usual));
  if (order.empty()) return;
  const std::vector<SelectedBin> before = bins;
  std::ranges::transform(order, bins.begin(), [&](std::size_t place) { return before[place]; });
  warnings.push_back(fmt::format(
      "its bins are in another order than in {}; they are matched by label", precedent.file));
}

void compare_bins(const Selected& selected, const Precedent& precedent,
                  std::vector<std::string>& warnings) {
  if (const auto difference = bin_difference(selected, precedent)) {
    if (precedent.shares_columns) {
      refuse_data("{}; choose bins that all files have, by label, or write csv with -o",
                  *difference);
    }
    const bool has_as_many = selected.bins.size() == precedent.selected.bins.size();
    warnings.push_back(*difference +
                       (has_as_many ? "; if their order differs, name the bins by label" : ""));
  }
}

void compare_channels(const Selected& selected, const Precedent& precedent,
                      std::vector<std::string>& warnings) {
  const std::vector<SelectedChannel>& usual = precedent.selected.channels;
  if (selected.channels.size() != usual.size()) {
    if (!precedent.shares_columns) return;
    refuse_data(
        "the choice of channels gives {}, but {} in {}; choose them by number, or write csv with "
        "-o",
        selected.channels.size(), usual.size(), precedent.file);
  }
  for (std::size_t i = 0; i < usual.size(); ++i) {
    const SelectedChannel& channel = selected.channels[i];
    if (channel.by_number && !same_label(description_of(channel), description_of(usual[i]))) {
      warnings.push_back(fmt::format(
          "channel {} is \"{}\", but \"{}\" in {}; {} by label to match them", channel.number,
          description_of(channel), description_of(usual[i]), precedent.file,
          channel.member_labels.empty() ? "choose channels" : "give the cluster's channels"));
      return;
    }
  }
}

// Calls use(bin, channel), from 0, for each stored waveform that the selection reads.
template <class Use>
void for_each_read(const Selected& selected, Use use) {
  for (const SelectedBin& bin : selected.bins) {
    for (const SelectedChannel& channel : selected.channels) {
      use(bin.number - 1, channel.first_member);
      for (const int member : channel.more_members) use(bin.number - 1, member);
    }
  }
}

// Unless it is told which pages are wanted, the system reads all that lie around them from disk.
void announce_if_sparse(ErpsetView view, const Selected& selected) {
  constexpr std::size_t sparse_share = 4;
  if (!view.is_mapped() ||
      selected.bins.size() * selected.channels.size() * sparse_share > view.waveforms().count)
    return;
  for_each_read(selected, [&](int bin, int channel) {
    view.with_samples(bin, channel, 1,
                      [](auto samples) { os::announce_read(std::as_bytes(samples)); });
  });
}

template <class Item>
bool is_whole(const std::vector<Item>& chosen, std::size_t available) {
  int number = 0;
  return chosen.size() == available &&
         std::ranges::all_of(chosen, [&](const Item& item) { return item.number == ++number; });
}

}  // namespace

void validate(ErpsetView view) {
  const Erpset& erpset = view.description();
  validate(erpset.axis);
  check_size(erpset.bins.size(), erpset.channels.size(), erpset.axis.times_ms.size());
  const std::size_t size =
      erpset.bins.size() * erpset.channels.size() * erpset.axis.times_ms.size();
  if (size == 0 || (!view.is_elsewhere() && erpset.samples.size() != size) ||
      (!erpset.standard_errors.empty() && erpset.standard_errors.size() != size)) {
    refuse_data("the ERPset holds {} samples, but {} × {} × {} need {}, and at least one",
                erpset.samples.size(), counted(erpset.bins.size(), "bin"),
                counted(erpset.channels.size(), "channel"),
                counted(erpset.axis.times_ms.size(), "time"), size);
  }
}

bool is_spectrum(const Erpset& erpset) {
  return erpset.datatype == "TFFT" || erpset.datatype == "EFFT";
}

void add_trials(Bin& total, const Bin& bin) {
  total.accepted_trials += bin.accepted_trials;
  total.rejected_trials += bin.rejected_trials;
  total.invalid_trials += bin.invalid_trials;
  std::ranges::transform(total.flagged_trials, bin.flagged_trials, total.flagged_trials.begin(),
                         std::plus());
}

std::string name_of_bin(std::string_view label, std::size_t number) {
  return trim(label).empty() ? fmt::format("bin {}", number) : std::string(trim(label));
}

bool is_empty_bin(ErpsetView view, std::size_t bin) {
  const Erpset& erpset = view.description();
  if (erpset.bins[bin].accepted_trials != 0) return false;
  verify(view, view.place_of(bin, 0), erpset.channels.size());
  return view.with_samples(bin, 0, erpset.channels.size(), [](auto samples) {
    return std::ranges::all_of(samples, [](double sample) { return sample == 0; });
  });
}

Selected select(ErpsetView view, const Selection& selection, const Precedent* precedent,
                std::vector<std::string>& warnings) {
  Selected selected{select_bins(view, selection, warnings), {}};
  const bool has_usual_channels =
      precedent != nullptr && view.description().channels == precedent->offered;
  if (has_usual_channels) {
    selected.channels = precedent->selected.channels;
    std::ranges::copy(precedent->channel_warnings, std::back_inserter(warnings));
  } else {
    selected.channels = select_channels(view.description(), selection, precedent, warnings);
  }
  if (precedent != nullptr && precedent->shares_columns)
    match_bins(selected.bins, selection, *precedent, warnings);
  if (precedent != nullptr) compare_bins(selected, *precedent, warnings);
  if (precedent != nullptr && !has_usual_channels) compare_channels(selected, *precedent, warnings);
  announce_if_sparse(view, selected);
  return selected;
}

void verify(ErpsetView view, const Selected& selected) {
  if (view.checksums() == nullptr) return;
  if (is_everything(selected, view.description())) return verify(view, 0, view.waveforms().count);
  for_each_read(selected,
                [&](int bin, int channel) { verify(view, view.place_of(bin, channel), 1); });
}

Precedent precedent_of(ErpsetView first, const Selection& selection, bool shares_columns) {
  const Erpset& erpset = first.description();
  std::vector<std::string> already_given;
  Precedent precedent{utf8(erpset.path),
                      {select_bins(first, selection, already_given), {}},
                      shares_columns,
                      erpset.channels};
  precedent.selected.channels =
      select_channels(erpset, selection, nullptr, precedent.channel_warnings);
  return precedent;
}

bool is_everything(const Selected& selected, const Erpset& erpset) {
  return is_whole(selected.bins, erpset.bins.size()) && has_all_channels(selected, erpset);
}

bool has_all_channels(const Selected& selected, const Erpset& erpset) {
  return is_whole(selected.channels, erpset.channels.size());
}

std::vector<std::size_t> places_of(ErpsetView view, const Selected& selected) {
  const auto is_cluster = [](const SelectedChannel& channel) {
    return !channel.more_members.empty();
  };
  if (std::ranges::any_of(selected.channels, is_cluster)) return {};
  std::vector<std::size_t> places;
  places.reserve(selected.bins.size() * selected.channels.size());
  for (const SelectedBin& bin : selected.bins) {
    for (const SelectedChannel& channel : selected.channels)
      places.push_back(view.place_of(bin.number - 1, channel.first_member));
  }
  return places;
}

void gather(ErpsetView view, const Selected& selected, double* destination) {
  const std::size_t length = view.description().axis.times_ms.size();
  for (const SelectedBin& bin : selected.bins) {
    for (const SelectedChannel& channel : selected.channels) {
      const std::span mean(destination, length);
      destination += length;
      view.with_samples(bin.number - 1, channel.first_member, 1,
                        [&](auto samples) { std::ranges::copy(samples, mean.begin()); });
      if (channel.more_members.empty()) continue;
      for (const int member : channel.more_members) {
        view.with_samples(bin.number - 1, member, 1, [&](auto samples) {
          std::ranges::transform(mean, samples, mean.begin(), std::plus());
        });
      }
      for (double& sample : mean) sample /= static_cast<double>(channel.more_members.size() + 1);
    }
  }
}

}  // namespace erpmeter::engine
