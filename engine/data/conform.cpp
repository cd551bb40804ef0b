#include "engine/data/conform.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "engine/data/choices.hpp"

namespace erpmeter::engine {
namespace {

constexpr std::string_view label_remedy = "if they are the same, pass --ignore-labels";

void check_axis(const TimeAxis& axis, const TimeAxis& usual, const std::string& first) {
  if (std::abs(axis.rate_hz - usual.rate_hz) > 1e-6 * usual.rate_hz) {
    refuse_data("its rate is {:g} Hz, but {:g} Hz in {}; resample it, or leave it out",
                axis.rate_hz, usual.rate_hz, first);
  }
  const double slack_ms = 1e-3 * 1000 / usual.rate_hz;
  if (!std::ranges::equal(axis.times_ms, usual.times_ms,
                          [=](double a, double b) { return std::abs(a - b) <= slack_ms; })) {
    refuse_data(
        "its epoch has other times ({} from {:g} to {:g} ms) than {} ({} from {:g} to {:g} ms); "
        "epoch it alike, or leave it out",
        axis.times_ms.size(), axis.times_ms.front(), axis.times_ms.back(), first,
        usual.times_ms.size(), usual.times_ms.front(), usual.times_ms.back());
  }
}

void check_count(std::size_t count, std::size_t usual, std::string_view noun,
                 const std::string& first) {
  if (count != usual)
    refuse_data("it has {}, but {} has {}; make them alike, or leave it out", counted(count, noun),
                first, usual);
}

// The position of the first label that differs, if one does.
template <class Labelled>
std::optional<std::size_t> first_difference(const std::vector<Labelled>& items,
                                            const std::vector<Labelled>& usual) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!same_label(items[i].label, usual[i].label)) return i;
  }
  return std::nullopt;
}

// Where each of the usual channels is. Empty unless each is there exactly once.
std::vector<std::size_t> find_channels(const Erpset& erpset, const Erpset& first) {
  std::vector<std::string> keys;
  keys.reserve(erpset.channels.size());
  for (const Channel& channel : erpset.channels) keys.push_back(folded(channel.label));
  std::vector<std::size_t> order;
  for (const Channel& channel : first.channels) {
    const std::string key = folded(channel.label);
    const auto place = static_cast<std::size_t>(std::ranges::find(keys, key) - keys.begin());
    if (std::ranges::count(keys, key) != 1 || std::ranges::count(order, place) > 0) return {};
    order.push_back(place);
  }
  return order;
}

// `values` is [anything][channel][length].
template <class Values>
void reorder(Values& values, const std::vector<std::size_t>& order, std::size_t length) {
  const Values before = values;
  for (std::size_t i = 0; i < values.size() / length; ++i) {
    const std::size_t channel = i % order.size();
    std::copy_n(before.data() + (i - channel + order[channel]) * length, length,
                values.data() + i * length);
  }
}

}  // namespace

void check_bins(const Erpset& erpset, const Erpset& first, bool ignore_labels) {
  const std::string name = utf8(first.path);
  check_count(erpset.bins.size(), first.bins.size(), "bin", name);
  if (const auto bin = ignore_labels ? std::nullopt : first_difference(erpset.bins, first.bins)) {
    refuse_data("bin {} is \"{}\", but \"{}\" in {}; {}", *bin + 1, trim(erpset.bins[*bin].label),
                trim(first.bins[*bin].label), name, label_remedy);
  }
}

std::vector<std::size_t> channel_order(const Erpset& erpset, const Erpset& first,
                                       bool ignore_labels, std::vector<std::string>& warnings) {
  const std::string name = utf8(first.path);
  check_axis(erpset.axis, first.axis, name);
  check_count(erpset.channels.size(), first.channels.size(), "channel", name);
  if (erpset.datatype != first.datatype) {
    refuse_data("its datatype is {}, but {} in {}; leave it out", erpset.datatype, first.datatype,
                name);
  }
  const auto channel =
      ignore_labels ? std::nullopt : first_difference(erpset.channels, first.channels);
  std::vector<std::size_t> order =
      channel ? find_channels(erpset, first) : std::vector<std::size_t>();
  if (channel && order.empty()) {
    refuse_data("channel {} is \"{}\", but \"{}\" in {}; {}", *channel + 1,
                trim(erpset.channels[*channel].label), trim(first.channels[*channel].label), name,
                label_remedy);
  }
  for (std::size_t i = 0; i < first.channels.size(); ++i) {
    const Channel& own = erpset.channels[order.empty() ? i : order[i]];
    if (own.unit == first.channels[i].unit) continue;
    refuse_data("the unit of channel {} is {}, but {} in {}; convert the files alike",
                trim(own.label), own.unit, first.channels[i].unit, name);
  }
  if (order.empty()) return order;
  warnings.push_back(
      fmt::format("its channels are in another order than in {}; they are matched by label, and "
                  "numbered as there",
                  name));
  return order;
}

void conform_channels(StoredErpset& stored, const Erpset& first, bool ignore_labels,
                      std::vector<std::string>& warnings) {
  // Only samples of its own can be put into another order.
  std::vector<std::string> given_below;
  if (stored.is_elsewhere() &&
      !channel_order(stored.erpset, first, ignore_labels, given_below).empty())
    stored = {ErpsetView(stored).loaded()};
  conform_channels(stored.erpset, first, ignore_labels, warnings);
}

void conform_channels(Erpset& erpset, const Erpset& first, bool ignore_labels,
                      std::vector<std::string>& warnings) {
  const std::vector<std::size_t> order = channel_order(erpset, first, ignore_labels, warnings);
  if (order.empty()) return;
  reorder(erpset.channels, order, 1);
  reorder(erpset.samples, order, erpset.axis.times_ms.size());
  reorder(erpset.standard_errors, order, erpset.axis.times_ms.size());
  for (DataQuality& quality : erpset.data_quality) {
    if (quality.channels == order.size()) reorder(quality.values, order, 1);
  }
}

std::array<std::size_t, 2> bins_of_contrast(std::string_view contrast, const Erpset& erpset) {
  const Chooser chooser("bin", labels_of(erpset.bins));
  if (const auto bin = parse_integer(contrast) ? std::nullopt : chooser.find_label(contrast)) {
    refuse_data(
        "contrast \"{}\" is the label of bin {}; choose that with --bins, or give two bins by "
        "number, as in 2-1",
        contrast, *bin + 1);
  }

  // Labels may hold hyphens too, so every one is tried as the minus.
  std::vector<std::array<std::size_t, 2>> readings;
  std::exception_ptr failure;
  std::vector<std::string> unused_warnings;
  for (std::size_t minus = contrast.find('-'); minus != std::string_view::npos;
       minus = contrast.find('-', minus + 1)) {
    const std::string_view left = trim(contrast.substr(0, minus));
    const std::string_view right = trim(contrast.substr(minus + 1));
    if (left.empty() || right.empty()) continue;
    try {
      const std::vector<Choice> a = chooser.choose(left, unused_warnings);
      const std::vector<Choice> b = chooser.choose(right, unused_warnings);
      if (a.size() == 1 && b.size() == 1 && a[0].index != b[0].index) {
        readings.push_back(
            {static_cast<std::size_t>(a[0].index), static_cast<std::size_t>(b[0].index)});
      }
    } catch (const DataError&) {
      failure = std::current_exception();
    } catch (const UsageError&) {
      continue;  // a side such as 2-1, which is no range
    }
  }
  if (readings.size() == 1) return readings[0];
  if (readings.empty() && failure) std::rethrow_exception(failure);
  refuse_usage(
      "contrast \"{}\" does not name two different bins in just one way; write it like 2-1",
      contrast);
}

}  // namespace erpmeter::engine
