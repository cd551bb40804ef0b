#include "io/recordings/epochs.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/data/arrays.hpp"
#include "engine/data/choices.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/eeglab/dataset_reader.hpp"
#include "io/eeglab/decomposition.hpp"
#include "io/eeglab/stored_epochs.hpp"
#include "io/erplab/event_list_fields.hpp"
#include "io/erplab/fields.hpp"
#include "io/readers.hpp"
#include "io/recordings/channels.hpp"

namespace erpmeter::io {
namespace {

using engine::Epoching, engine::EventList, engine::EventRow;

// For formats that say no more than that. TLE is EEGLAB's name for a time-locking event.
StoredEvents locking_events_of(const engine::Epoch& epoch) {
  StoredEvents events;
  for (const std::string& type :
       epoch.event_types.empty() ? std::vector<std::string>{"TLE"} : epoch.event_types) {
    StoredEvent& event = events.emplace_back();
    event.label = type;
    event.set_code(parse_number(type).value_or(std::nan("")));
    event.latency = 0;
    event.flag = epoch.artifact_flags;
    event.enable = epoch.is_invalid ? 0 : 1;
    event.bins = epoch.bins;
  }
  return events;
}

// Nothing unless the epoch's events are a run of the list's rows, at the same distances.
std::optional<Epoching::Cut> find_in_list(const StoredEvents& events, const EventList& list) {
  const double first = events.front().item - 1;
  if (!(first >= 0 &&
        first + static_cast<double>(events.size()) <= static_cast<double>(list.rows.size())))
    return std::nullopt;
  const auto first_row = static_cast<std::size_t>(first);
  const std::size_t home = home_among(events);
  const double zero = list.rows[first_row + home].latency - events[home].latency;
  for (std::size_t i = 0; i < events.size(); ++i) {
    const EventRow& row = list.rows[first_row + i];
    if (events[i].item != first + static_cast<double>(i + 1) ||
        std::abs(row.latency - zero - events[i].latency) > 1 ||
        (i == home && row.bins != events[i].bins))
      return std::nullopt;
  }
  return Epoching::Cut{first_row + home, first_row, first_row + events.size(), zero};
}

// ERPLAB's list also has the events between the epochs, and the reaction times.
bool use_stored_list(const std::vector<StoredEvents>& events, EventList& list, Epoching& epoching) {
  std::vector<Epoching::Cut> cuts;
  for (EventRow& row : list.rows) row.epoch = 0;
  for (const StoredEvents& own : events) {
    const std::optional<Epoching::Cut> cut = find_in_list(own, list);
    if (!cut || list.rows[cut->home].epoch != 0) return false;
    const StoredEvent& home = own[cut->home - cut->first_row];
    cuts.push_back(*cut);
    EventRow& row = list.rows[cut->home];
    row.epoch = cuts.size();
    row.flag |= home.flag;
    row.enable = home.enable;
  }
  epoching.cuts = std::move(cuts);
  return true;
}

// A list of the epochs laid end to end, in which an event comes once for each epoch that has it.
EventList list_of_epochs(const std::vector<StoredEvents>& events, const std::vector<Bin>& bins,
                         double rate_hz, Epoching& epoching) {
  EventList list;
  for (const Bin& bin : bins) list.bins.push_back({bin.label});
  const auto length = static_cast<double>(epoching.length());
  for (const StoredEvents& own : events) {
    const double start = static_cast<double>(epoching.cuts.size()) * length + 1;
    const double zero = start - static_cast<double>(epoching.first_sample);
    const std::size_t first_row = list.rows.size();
    epoching.cuts.push_back({first_row + home_among(own), first_row, first_row + own.size(), zero});
    for (const EventRow& event : own) {
      EventRow& row = list.rows.emplace_back(event);
      row.latency = std::clamp(zero + event.latency, start - 0.5, start + length - 0.5);
      row.time_s = static_cast<float>((row.latency - 1) / rate_hz);
      row.duration_ms = row.duration * 1000 / rate_hz;
    }
    list.rows[epoching.cuts.back().home].epoch = epoching.cuts.size();
  }
  return list;
}

EventList event_list_for(const std::vector<StoredEvents>& events, const mat::Struct& eeg,
                         const std::vector<Bin>& bins, Epoching& epoching,
                         engine::Recording& recording) {
  if (!bins.empty() && !eeg["EVENTLIST"].empty()) {
    try {
      EventList list = decode_event_list(only_record(eeg["EVENTLIST"]), recording.rate_hz);
      if (list.bins.size() == bins.size() && use_stored_list(events, list, epoching)) return list;
    } catch (const DataError&) {
      // The epochs' own events do instead.
    }
    recording.description.warnings.emplace_back(
        "its EVENTLIST no longer agrees with its epochs' events, so it is made anew from those, "
        "without reaction times");
  }
  return list_of_epochs(events, bins, recording.rate_hz, epoching);
}

engine::FrameLoader epoch_loader(const engine::Dataset& dataset, std::vector<std::size_t> chosen) {
  return [load = dataset.load, size = dataset.epoch_size(),
          length = dataset.description.axis.times_ms.size(),
          chosen = std::move(chosen)](std::size_t first, std::size_t count, float* frames) {
    Buffer<double> waveforms(size);
    for (std::size_t i = first; i < first + count; ++i) {
      if (i == first || i % length == 0) load(i / length, waveforms.data());
      for (const std::size_t channel : chosen)
        *frames++ = static_cast<float>(waveforms[channel * length + i % length]);
    }
  };
}

// It takes the dataset, and refuses null. `eeg` is empty unless that is EEGLAB's.
engine::Recording recording_of(engine::Dataset* dataset, const mat::Struct& eeg,
                               const engine::Reading& reading) {
  if (dataset == nullptr) refuse_as_not_continuous("averages");
  const TimeAxis axis = dataset->description.axis;
  const std::size_t epochs = dataset->epochs.size();
  const std::vector<std::string> labels = engine::labels_of(dataset->description.channels);
  engine::Recording recording{dataset->description, axis.rate_hz, epochs * axis.times_ms.size()};
  recording.description.bins.clear();
  Epoching epoching{axis, std::lround(axis.times_ms.front() * axis.rate_hz / 1000)};
  std::vector<StoredEvents> events(epochs);

  if (eeg.has("srate")) {
    recording.rate_hz = *number_of(eeg["srate"]);
    recording.ica = decode_decomposition(eeg, labels);
    epoching.marks = read_stored_marks(eeg, epochs, labels);
    events = read_stored_events(eeg, *dataset, recording.rate_hz);
  }
  for (std::size_t i = 0; i < epochs; ++i) {
    if (events[i].empty()) events[i] = locking_events_of(dataset->epochs[i]);
  }
  recording.event_list = std::make_shared<EventList>(
      event_list_for(events, eeg, dataset->description.bins, epoching, recording));
  for (std::size_t i = 0; i < epochs; ++i) {
    if (dataset->epochs[i].is_marked && !epoching.is_marked(i))
      epoching.manual_marks().epochs[i] = true;
  }
  recording.load =
      epoch_loader(*dataset, choose_channels({{}, nullptr, reading, {}}, recording.description));
  epoching.source = std::make_shared<engine::Dataset>(std::move(*dataset));
  recording.epoching = std::make_shared<Epoching>(std::move(epoching));
  return recording;
}

}  // namespace

bool has_several_epochs(const std::filesystem::path& path) {
  try {
    const Input input = read_input(path, Detail::waveforms);
    const auto* dataset = std::get_if<engine::Dataset>(&input);
    return dataset != nullptr && dataset->epochs.size() > 1;
  } catch (const DataError&) {
    return false;  // whoever reads it will say what is wrong
  }
}

engine::Recording read_epochs_as_recording(const std::filesystem::path& path,
                                           const engine::Reading& reading) {
  const InputFile file = open_input(path, Detail::everything);
  Input input = read_input(file);
  const bool is_eeglabs = eeglab_format.recognises(file);
  engine::Recording recording =
      recording_of(std::get_if<engine::Dataset>(&input),
                   is_eeglabs ? eeg_record(*file.mat) : mat::Struct(), reading);
  recording.files = {path};
  std::error_code error;
  if (is_eeglabs && is_regular_file(fdt_of(path), error)) recording.files.push_back(fdt_of(path));
  return recording;
}

engine::Recording epochs_as_recording(const Waveforms& array, const engine::Reading& reading) {
  engine::LoadedInput input = engine::person_in(array, 0, array.description.path);
  return recording_of(std::get_if<engine::Dataset>(&input), mat::Struct(), reading);
}

}  // namespace erpmeter::io
