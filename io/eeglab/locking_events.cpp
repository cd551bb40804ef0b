#include "io/eeglab/locking_events.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

using Events = std::vector<TimedEvent>;

Events timed_events(const std::vector<PlacedEvent>& placed) {
  Events events;
  events.reserve(placed.size());
  for (const PlacedEvent& one : placed)
    events.push_back(timed_event(one.record["type"], one.record["code"], one.time_ms));
  return events;
}

// The events nearest to time zero name the epoch.
void lock(Events events, double sample_ms, engine::Epoch& epoch) {
  const auto distance_ms = [](const TimedEvent& event) { return std::abs(event.time_ms); };
  const auto is_at_zero = [&](const TimedEvent& event) {
    return distance_ms(event) <= sample_ms * 1.001;
  };
  std::erase_if(events, [](const TimedEvent& event) {
    return event.type.empty() || event.is_boundary() || std::isnan(event.time_ms);
  });
  if (std::ranges::any_of(
          events, [&](const TimedEvent& event) { return !event.is_comment && is_at_zero(event); }))
    std::erase_if(events, [](const TimedEvent& event) { return event.is_comment; });
  std::ranges::stable_sort(events, {}, distance_ms);
  std::set<std::string> at_zero;
  for (const TimedEvent& event : events) {
    if (is_at_zero(event)) at_zero.insert(event.type);
    if (distance_ms(event) <= distance_ms(events.front()) + sample_ms * 1e-6)
      epoch.event_types.push_back(event.type);
  }
  std::ranges::sort(epoch.event_types);
  using enum engine::Epoch::Locking;
  if (at_zero.size() != 1) epoch.locking = at_zero.empty() ? none : several;
}

}  // namespace

bool TimedEvent::is_boundary() const { return type == "-99" || lower_ascii(type) == "boundary"; }

// BrainVision's importer puts the kind of marker into `code`.
TimedEvent timed_event(const mat::Array& type, const mat::Array& code, double time_ms) {
  TimedEvent event{std::string(trim(text_of(type))), time_ms};
  const std::string kind = lower_ascii(note_of(code));
  event.is_comment = kind == "comment" || kind == "time 0" || lower_ascii(event.type) == "comment";
  return event;
}

// Latencies count samples from 1, through all epochs.
std::optional<std::vector<std::vector<PlacedEvent>>> events_by_epoch(
    const mat::Struct& eeg, const engine::Dataset& dataset) {
  const mat::Array list = eeg["event"];
  if (list.empty() || list.array_class() != mat::Class::structure) return std::nullopt;
  const TimeAxis& axis = dataset.description.axis;
  const auto length = static_cast<double>(axis.times_ms.size());
  const double sample_ms = 1000 / number_of(eeg["srate"]).value_or(axis.rate_hz);
  std::vector<std::vector<PlacedEvent>> all(dataset.epochs.size());
  for (const mat::Struct& event : list.records()) {
    const double sample = scalar_in(event["latency"]).value_or(std::nan("")) - 1;
    const double epoch =
        scalar_in(event["epoch"]).value_or(std::floor(std::max(sample, 0.0) / length) + 1) - 1;
    const double offset = sample - epoch * length;
    if (!event.has("type") || !(epoch >= 0 && epoch < static_cast<double>(all.size()) &&
                                offset >= -1 && offset <= length + 1))
      return std::nullopt;
    all[static_cast<std::size_t>(epoch)].push_back({event, axis.start_ms + offset * sample_ms});
  }
  return all;
}

void read_event_types(const mat::Struct& eeg, const std::vector<Events>& copies,
                      engine::Dataset& dataset) {
  const double sample_ms = 1000 / dataset.description.axis.rate_hz;
  const auto sources = events_by_epoch(eeg, dataset);
  const bool has_erplab_bins = !dataset.description.bins.empty();
  std::size_t stale = 0;
  for (std::size_t i = 0; i < dataset.epochs.size(); ++i) {
    engine::Epoch& epoch = dataset.epochs[i];
    const Events events = sources ? timed_events((*sources)[i]) : copies[i];
    lock(events, sample_ms, epoch);
    if (has_erplab_bins) continue;
    epoch.is_invalid = epoch.is_invalid || std::ranges::any_of(events, &TimedEvent::is_boundary);
    if (!sources) continue;
    engine::Epoch copy;
    lock(copies[i], sample_ms, copy);
    if (!copies[i].empty() && copy.event_types != epoch.event_types) ++stale;
  }
  if (stale > 0) {
    dataset.description.warnings.push_back(
        fmt::format("EEG.epoch disagrees with EEG.event about {}; EEG.event is used, as in EEGLAB",
                    counted(stale, "epoch")));
  }
}

}  // namespace erpmeter::io
