#include "io/eeglab/stored_epochs.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/text.hpp"
#include "io/eeglab/epoch_events.hpp"
#include "io/eeglab/locking_events.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

// In a bin, an event's type is such as "B1,3(12)".
double code_in(std::string_view type) {
  if (type.starts_with('B') && type.ends_with(')') && type.find('(') != std::string_view::npos)
    type = type.substr(type.find('(') + 1, type.size() - type.find('(') - 2);
  return type == "boundary" ? engine::boundary_code : parse_number(type).value_or(std::nan(""));
}

// field(name) goes by the names of EEG.event.
StoredEvent stored_event(const std::function<mat::Array(std::string_view)>& field,
                         std::size_t bins) {
  const auto number = [&](std::string_view name) { return scalar_in(field(name)).value_or(0); };
  StoredEvent event;
  event.type = trim(text_of(field("type")));
  event.code = code_in(event.type);
  event.duration = number("duration");
  event.item = number("item");
  add_erplabs_fields(field, event);
  if (bins == 0) return event;
  if (std::isnan(event.code) && event.label == engine::no_label) event.label = event.type;
  event.set_code(event.code);
  for (const double bin :
       field("bini").is_numeric() ? field("bini").numbers() : std::vector<double>()) {
    if (bin >= 1 && bin <= static_cast<double>(bins)) event.bins.push_back(static_cast<int>(bin));
  }
  std::ranges::sort(event.bins);
  return event;
}

// EEG.epoch has its times in ms.
StoredEvents copies_in(const mat::Struct& record, std::size_t bins, double rate_hz) {
  const EventField latencies(record["eventlatency"]);
  StoredEvents events;
  for (std::size_t i = 0; i < latencies.size(); ++i) {
    StoredEvent event = stored_event(
        [&](std::string_view name) {
          return EventField(record[fmt::format("event{}", name)]).at(i);
        },
        bins);
    event.latency = latencies.number(i, std::nan("")) * rate_hz / 1000;
    event.duration *= rate_hz / 1000;
    if (std::isfinite(event.latency)) events.push_back(std::move(event));
  }
  return events;
}

StoredEvents sources_in(const std::vector<PlacedEvent>& placed, std::size_t bins, double rate_hz) {
  StoredEvents events;
  for (const PlacedEvent& one : placed)
    events.emplace_back(stored_event([&](std::string_view name) { return one.record[name]; }, bins))
        .latency = one.time_ms * rate_hz / 1000;
  return events;
}

}  // namespace

std::size_t home_among(const StoredEvents& events) {
  return std::ranges::min_element(
             events, {}, [](const StoredEvent& event) { return std::abs(event.latency); }) -
         events.begin();
}

// As in averaging, ERPLAB's datasets go by EEG.epoch, and others by EEG.event. ERPLAB sets its
// flags in only one of them, which EEGLAB may then rebuild from the other.
std::vector<StoredEvents> read_stored_events(const mat::Struct& eeg, const engine::Dataset& dataset,
                                             double rate_hz) {
  const std::size_t bins = dataset.description.bins.size();
  const std::vector<mat::Struct> records = eeg["epoch"].records();
  const auto placed = events_by_epoch(eeg, dataset);
  std::vector<StoredEvents> all;
  for (std::size_t i = 0; i < dataset.epochs.size(); ++i) {
    StoredEvents events = records.empty() ? StoredEvents() : copies_in(records[i], bins, rate_hz);
    StoredEvents others = placed ? sources_in((*placed)[i], bins, rate_hz) : StoredEvents();
    if (bins == 0 && placed) std::swap(events, others);
    for (StoredEvents* some : {&events, &others})
      std::ranges::stable_sort(*some, {}, &StoredEvent::latency);
    if (!events.empty() && !others.empty())
      events[home_among(events)].flag |= others[home_among(others)].flag;
    all.push_back(std::move(events));
  }
  return all;
}

std::vector<engine::Marks> read_stored_marks(const mat::Struct& eeg, std::size_t epochs,
                                             const std::vector<std::string>& labels) {
  const mat::Struct reject = only_record(eeg["reject"]);
  std::vector<engine::Marks> all;
  for (const mat::Struct::Field& field : reject.fields()) {
    const std::string twin_name = fmt::format("{}E", field.name);
    if (!reject.has(twin_name) || reject[field.name].size() != epochs) continue;
    engine::Marks& marks = all.emplace_back(engine::Marks{std::string(field.name), {}});
    for (const double mark : reject[field.name].numbers()) marks.epochs.push_back(mark != 0);
    const mat::Array twin = reject[twin_name];
    if (twin.empty() || !twin.is_numeric()) continue;
    marks.channels.resize(epochs);
    const std::vector<double> cells = twin.numbers();
    for (std::size_t i = 0; cells.size() == epochs * labels.size() && i < cells.size(); ++i) {
      if (cells[i] != 0) marks.channels[i / labels.size()].push_back(labels[i % labels.size()]);
    }
  }
  return all;
}

}  // namespace erpmeter::io
