#include "io/eeglab/epoch_events.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "io/eeglab/locking_events.hpp"
#include "io/erplab/event_list_fields.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

void add_bins(const mat::Array& numbers, engine::Epoch& epoch) {
  for (const double number : numbers.numbers()) {
    if (number > most_bins) refuse_data("an event is in bin {}; assign the bins again", number);
    if (number >= 1 && std::ranges::count(epoch.bins, static_cast<int>(number)) == 0)
      epoch.bins.push_back(static_cast<int>(number));
  }
}

// The events nearest to time zero are the ones that the epoch is locked to.
engine::Epoch epoch_of(const mat::Struct& record, std::vector<TimedEvent>& events) {
  const EventField latencies(record["eventlatency"]);
  const EventField types(record["eventtype"]);
  const EventField codes(record["eventcode"]);
  const EventField bins(record["eventbini"]);
  const EventField flags(record["eventflag"]);
  const EventField enables(record["eventenable"]);
  double nearest_ms = HUGE_VAL;
  for (std::size_t i = 0; i < latencies.size(); ++i)
    nearest_ms = std::min(nearest_ms, std::abs(latencies.number(i, HUGE_VAL)));

  engine::Epoch epoch;
  for (std::size_t i = 0; i < latencies.size(); ++i) {
    const TimedEvent& event = events.emplace_back(
        timed_event(types.at(i), codes.at(i), latencies.number(i, std::nan(""))));
    const bool is_home = std::abs(event.time_ms) == nearest_ms;
    const double enable = enables.number(i, 1);
    epoch.is_invalid =
        epoch.is_invalid || event.is_boundary() || enable == -1 || (is_home && enable == 0);
    if (!is_home) continue;

    add_bins(bins.at(i), epoch);
    const double flag = flags.number(i, 0);
    if (flag > 0 && flag <= 0xFFFF)
      epoch.artifact_flags |= static_cast<unsigned>(flag) & engine::artifact_byte;
  }
  return epoch;
}

// Only fields with a twin for channels, such as rejmanualE, mark epochs.
void read_marks(const mat::Struct& reject, std::vector<engine::Epoch>& epochs) {
  for (const mat::Struct::Field& field : reject.fields()) {
    if (!reject.has(fmt::format("{}E", field.name))) continue;
    const std::vector<double> marks = reject[field.name].numbers();
    if (marks.size() != epochs.size() && std::ranges::count(marks, 0) != std::ssize(marks)) {
      refuse_data("reject.{} has {} for {}; detect the artifacts again", field.name,
                  counted(marks.size(), "mark"), counted(epochs.size(), "epoch"));
    }
    for (std::size_t i = 0; i < marks.size(); ++i) {
      if (marks[i] != 0) epochs[i].is_marked = true;
    }
  }
}

void read_bins(const mat::Struct& event_list, engine::Dataset& dataset) {
  std::size_t count = 0;
  for (const engine::Epoch& epoch : dataset.epochs) {
    for (const int number : epoch.bins) count = std::max<std::size_t>(count, number);
  }
  if (count == 0) return;
  std::vector<Bin>& bins = dataset.description.bins;
  for (const mat::Struct& descriptor : event_list["bdf"].records())
    bins.push_back({text_of(descriptor["description"])});
  bins.resize(std::max(bins.size(), count));

  const std::string strays = engine::epochs_where(
      dataset.epochs, [](const engine::Epoch& epoch) { return epoch.bins.empty(); });
  if (!strays.empty()) dataset.description.warnings.push_back(strays + " in none of ERPLAB's bins");
}

// They are kept for the rows of the event list, which an epoch's events name as their items.
void read_reactions(const mat::Struct& event_list, const std::vector<mat::Struct>& records,
                    engine::Dataset& dataset) {
  const std::vector<engine::ReactionSeries> all = decode_reactions(event_list);
  std::map<double, std::size_t> epoch_of_item;
  for (std::size_t epoch = 0; !all.empty() && epoch < records.size(); ++epoch) {
    const EventField latencies(records[epoch]["eventlatency"]);
    const EventField items(records[epoch]["eventitem"]);
    for (std::size_t i = 0; i < latencies.size(); ++i) {
      const double item = items.at(i).is_numeric() ? items.number(i, 0) : 0;
      if (std::abs(latencies.number(i, 1)) < 1e-3 && item >= 1)
        epoch_of_item.try_emplace(item, epoch);
    }
  }
  for (const engine::ReactionSeries& series : all) {
    dataset.reactions.push_back({series.name, series.bin});
    for (const engine::ReactionSeries::Capture& capture : series.captures) {
      if (const auto epoch = epoch_of_item.find(static_cast<double>(capture.home + 1));
          epoch != epoch_of_item.end())
        dataset.reactions.back().ms_of_epoch[epoch->second] = capture.time_ms;
    }
  }
}

}  // namespace

void read_epochs(const mat::Struct& eeg, std::size_t count, engine::Dataset& dataset) {
  const std::vector<mat::Struct> records = eeg["epoch"].records();
  if (!records.empty() && records.size() != count) {
    refuse_data(
        "it describes the events of {}, but has {}; run eeg_checkset in EEGLAB and save it again",
        counted(records.size(), "epoch"), count);
  }
  std::vector<std::vector<TimedEvent>> events(count);
  dataset.epochs.resize(count);
  std::ranges::transform(records, events, dataset.epochs.begin(), epoch_of);
  read_marks(only_record(eeg["reject"]), dataset.epochs);
  const mat::Struct event_list = only_record(eeg["EVENTLIST"]);
  read_bins(event_list, dataset);
  if (!dataset.description.bins.empty()) read_reactions(event_list, records, dataset);
  read_event_types(eeg, events, dataset);
  if (records.empty() || !records.front().has("eventflag")) return;
  const std::string odd = engine::epochs_where(dataset.epochs, [](const engine::Epoch& epoch) {
    return epoch.is_marked != (epoch.artifact_flags != 0);
  });
  if (!odd.empty()) {
    dataset.description.warnings.push_back(fmt::format(
        "artifact flags and reject marks disagree in {}; only the marks reject, so synchronize "
        "them in ERPLAB if the flags are right",
        odd));
  }
}

}  // namespace erpmeter::io
