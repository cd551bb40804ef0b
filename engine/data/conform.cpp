#include "engine/data/conform.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/quality.hpp"

namespace erpmeter::engine {
namespace {

void check_axis(const TimeAxis& axis, const TimeAxis& usual, const std::string& first) {
  if (std::abs(axis.rate_hz - usual.rate_hz) > 1e-6 * usual.rate_hz) {
    refuse_data("its rate is {:g} Hz, but {:g} Hz in {}; resample it, or leave it out",
                axis.rate_hz, usual.rate_hz, first);
  }
  if (!have_same_times(axis, usual)) {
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

using Labels = std::vector<std::string>;

// A label that both have, but in other places: matching by position would mix it with another.
const std::string* displaced_label(const Labels& labels, const Labels& usual) {
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto is_it = [&](const std::string& other) { return same_label(labels[i], other); };
    if (!trim(labels[i]).empty() && !is_it(usual[i]) && std::ranges::any_of(usual, is_it))
      return &labels[i];
  }
  return nullptr;
}

template <class Labelled>
std::vector<std::size_t> order_of(std::string_view noun, const std::vector<Labelled>& items,
                                  const std::vector<Labelled>& usual, const std::string& first,
                                  bool ignore_labels, std::vector<std::string>& warnings) {
  check_count(items.size(), usual.size(), noun, first);
  const auto [odd, expected] =
      std::ranges::mismatch(items, usual, same_label, &Labelled::label, &Labelled::label);
  if (odd == items.end()) return {};
  const Labels labels = labels_of(items);
  const std::string* displaced = displaced_label(labels, labels_of(usual));
  if (ignore_labels) {
    if (displaced != nullptr) {
      warnings.push_back(fmt::format(
          "{0} \"{1}\" has another number in {2}, so --ignore-labels mixes it with another {0}",
          noun, trim(*displaced), first));
    }
    return {};
  }
  std::vector<std::size_t> order = places_by_label(labels, labels_of(usual));
  if (order.empty()) {
    refuse_data("{} {} is \"{}\", but \"{}\" in {}; {}", noun, odd - items.begin() + 1,
                trim(odd->label), trim(expected->label), first,
                displaced == nullptr ? "if they are the same, pass --ignore-labels"
                                     : "their order differs too, so give them the same labels");
  }
  warnings.push_back(fmt::format(
      "its {}s are in another order than in {}; they are matched by label, and numbered as there",
      noun, first));
  return order;
}

// `values` is [anything][item][length].
template <class Values>
void permute(Values& values, const std::vector<std::size_t>& order, std::size_t length) {
  if (order.empty()) return;
  const Values before = values;
  for (std::size_t i = 0; i < values.size() / length; ++i) {
    const std::size_t item = i % order.size();
    std::copy_n(before.data() + (i - item + order[item]) * length, length,
                values.data() + i * length);
  }
}

}  // namespace

std::vector<std::size_t> places_by_label(const Labels& labels, const Labels& usual) {
  if (labels.size() != usual.size()) return {};
  Labels keys(labels.size());
  std::ranges::transform(labels, keys.begin(), folded);
  std::vector<std::size_t> order;
  for (const std::string& label : usual) {
    const std::string key = folded(label);
    const auto place = static_cast<std::size_t>(std::ranges::find(keys, key) - keys.begin());
    if (std::ranges::count(keys, key) != 1 || std::ranges::count(order, place) > 0) return {};
    order.push_back(place);
  }
  return order;
}

std::string difference_in_events(const Erpset& erpset, const Erpset& first) {
  const Labels labels = labels_of(erpset.bins);
  const Labels usual = labels_of(first.bins);
  if (std::ranges::equal(labels, usual, same_label) || !places_by_label(labels, usual).empty())
    return "";
  std::set<std::string, decltype(&natural_less)> all(labels.begin(), labels.end(), natural_less);
  all.insert(usual.begin(), usual.end());
  return fmt::format(
      "its types of event ({}) are not those of {} ({}); name the conditions, as in --events {}",
      fmt::join(labels, ", "), utf8(first.path), fmt::join(usual, ", "),
      detail::for_shell(fmt::format("{}", fmt::join(all, ","))));
}

Orders orders_of(const Erpset& erpset, const Erpset& first, Matching matching,
                 std::vector<std::string>& warnings) {
  const std::string name = utf8(first.path);
  check_axis(erpset.axis, first.axis, name);
  if (erpset.datatype != first.datatype) {
    refuse_data("its datatype is {}, but {} in {}; leave it out", erpset.datatype, first.datatype,
                name);
  }
  Orders orders;
  orders.channels =
      order_of("channel", erpset.channels, first.channels, name, matching.ignore_labels, warnings);
  for (std::size_t i = 0; i < first.channels.size(); ++i) {
    const Channel& own = erpset.channels[orders.channels.empty() ? i : orders.channels[i]];
    if (own.unit == first.channels[i].unit) continue;
    refuse_data("the unit of channel {} is {}, but {} in {}; convert the files alike",
                trim(own.label), own.unit, first.channels[i].unit, name);
  }
  if (!matching.has_bins) return orders;
  const bool goes_by_position = matching.ignore_labels && erpset.bins.size() == first.bins.size();
  if (matching.is_by_events && !goes_by_position) {
    // Advice to ignore the labels would compare one condition with another.
    if (const std::string difference = difference_in_events(erpset, first); !difference.empty())
      refuse_data("{}", difference);
  }
  orders.bins = order_of("bin", erpset.bins, first.bins, name, matching.ignore_labels, warnings);
  return orders;
}

bool have_same_times(const TimeAxis& a, const TimeAxis& b) {
  const double slack_ms = 1e-3 * 1000 / b.rate_hz;
  return std::ranges::equal(a.times_ms, b.times_ms,
                            [=](double x, double y) { return std::abs(x - y) <= slack_ms; });
}

void adopt_labels(Erpset& erpset, const Erpset& first) {
  erpset.channels = first.channels;
  for (std::size_t bin = 0; bin < erpset.bins.size(); ++bin)
    erpset.bins[bin].label = first.bins[bin].label;
}

void reorder(Erpset& erpset, const Orders& orders) {
  if (orders.bins.empty() && orders.channels.empty()) return;
  permute(erpset.bins, orders.bins, 1);
  permute(erpset.channels, orders.channels, 1);
  const std::size_t length = erpset.axis.times_ms.size();
  for (Buffer<double>* values : {&erpset.samples, &erpset.standard_errors}) {
    permute(*values, orders.bins, erpset.channels.size() * length);
    permute(*values, orders.channels, length);
  }
  move_quality(erpset, {orders.bins.begin(), orders.bins.end()},
               {orders.channels.begin(), orders.channels.end()});
}

void reorder(StoredErpset& stored, const Orders& orders) {
  if (orders.bins.empty() && orders.channels.empty()) return;
  // Only samples of its own can be put into another order.
  if (stored.is_elsewhere()) stored = {ErpsetView(stored).loaded()};
  reorder(stored.erpset, orders);
}

}  // namespace erpmeter::engine
