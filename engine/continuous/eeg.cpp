#include "engine/continuous/eeg.hpp"

#include <cmath>

#include "base/folded.hpp"
#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "engine/continuous/events/creation.hpp"
#include "engine/continuous/signal/spatial.hpp"

namespace erpmeter::engine {
namespace {

std::string file_name_of(const Recording& run) { return utf8(run.description.path.filename()); }

void check_like_first(const Recording& run, const Recording& first) {
  const std::string both = file_name_of(run) + " and " + file_name_of(first);
  if (&run != &first && (run.epoching || first.epoching))
    refuse_data(
        "only continuous runs can be joined, and not {}; write runs = \"none\" at the top of the "
        "pipeline, save each one's epochs, and give all of those to `erpmeter average`",
        both);
  if (run.rate_hz != first.rate_hz)
    refuse_data(
        "its runs {} have {} and {} Hz; resample and save each first, with runs = \"none\" at the "
        "top of that pipeline",
        both, run.rate_hz, first.rate_hz);
  const auto are_alike = [](const Channel& a, const Channel& b) {
    return same_label(a.label, b.label) && a.unit == b.unit;
  };
  if (!std::ranges::equal(run.description.channels, first.description.channels, are_alike))
    refuse_data(
        "its runs {} differ in their channels or in the order of those; list the labels that they "
        "share in `channels` at the top of the pipeline",
        both);
}

FrameLoader one_after_another(const std::vector<Recording>& runs) {
  if (runs.size() == 1) return runs.front().load;
  Segments places;
  std::vector<std::pair<std::string, FrameLoader>> loaders;
  for (const Recording& run : runs) {
    places.push_back({places.empty() ? 0 : places.back().end(), run.samples});
    loaders.emplace_back(file_name_of(run), run.load);
  }
  return [places, loaders, channels = runs.front().description.channels.size()](
             std::size_t first, std::size_t count, float* frames) {
    for_each_overlap(places, {first, count}, [&](std::size_t run, Segment part) {
      at_place(loaders[run].first, [&] {
        loaders[run].second(part.first - places[run].first, part.count,
                            frames + (part.first - first) * channels);
      });
    });
  };
}

// EEGLAB's own functions move and delete events, and leave ERPLAB's list as it was.
void take_stored_list(EventList list, Eeg& eeg, Warnings& warnings) {
  const auto are_one = [](const EventRow& row, const Event& event) {
    const std::optional<double> code = parse_number(event.type);
    return std::abs(row.latency - event.latency) < 1e-3 &&
           (row.is_boundary() || !event.is_boundary()) && code.value_or(0) == (code ? row.code : 0);
  };
  if (!std::ranges::equal(list.rows, eeg.loose_events, are_one)) {
    warnings.about_file.emplace_back(
        "its EVENTLIST no longer agrees with its events, so only those are used");
    return;
  }
  for (std::size_t i = 0; i < list.rows.size(); ++i)
    list.rows[i].is_bad = eeg.loose_events[i].is_bad;
  eeg.list = std::move(list);
  eeg.loose_events.clear();
}

std::optional<Decomposition> shared_decomposition(const std::vector<Recording>& runs) {
  const auto ica_of = [](const Recording& run) {
    return run.ica ? std::optional(*run.ica) : std::nullopt;
  };
  if (std::ranges::all_of(
          runs, [&](const Recording& run) { return ica_of(run) == ica_of(runs.front()); }))
    return ica_of(runs.front());
  return Decomposition{.fault =
                           "its runs have different ICA weights; train one for all with an ica "
                           "step, or name one run in weights"};
}

}  // namespace

Segments Eeg::segments() const {
  if (!epoching) return segments_of(events(), signal.samples);
  Segments epochs;
  for (std::size_t first = 0; first < signal.samples; first += epoching->length())
    epochs.push_back({first, epoching->length()});
  return epochs;
}

Events& Eeg::events_to_edit() {
  loose_events = events();
  list.reset();
  return loose_events;
}

EventList& Eeg::event_list() {
  if (!list) list = make_event_list(std::exchange(loose_events, {}), signal.rate_hz);
  return *list;
}

Recording Eeg::as_recording() const {
  Recording recording{description, signal.rate_hz, signal.samples, loose_events, signal.load};
  recording.description.channels = signal.channels;
  if (list) recording.event_list = std::make_shared<EventList>(*list);
  if (ica && ica->fault.empty()) recording.ica = std::make_shared<Decomposition>(*ica);
  if (epoching) recording.epoching = std::make_shared<Epoching>(*epoching);
  return recording;
}

Eeg joined(std::vector<Recording> runs, Warnings& warnings) {
  const Recording& first = runs.front();
  Eeg eeg{first.description, {first.description.channels, first.rate_hz}};
  eeg.description.warnings.clear();
  eeg.description.source_datasets.clear();
  eeg.signal.load = one_after_another(runs);
  eeg.impulses = impulses_for(eeg.signal);
  eeg.ica = shared_decomposition(runs);
  Events& events = eeg.loose_events;
  for (Recording& run : runs) {
    check_like_first(run, first);
    tidy(run.events, run.samples, run.description.warnings);
    for (const std::string& warning : run.description.warnings)
      warnings.about_file.push_back(runs.size() == 1 ? warning
                                                     : file_name_of(run) + ": " + warning);
    const auto before = static_cast<double>(eeg.signal.samples);
    eeg.run_starts_s.push_back(before / run.rate_hz);
    if (before > 0) events.push_back({{"boundary", before + 0.5}});
    for (Event& event : run.events) events.emplace_back(std::move(event)).latency += before;
    eeg.signal.samples += run.samples;
    eeg.lacks_reference = eeg.lacks_reference || run.lacks_reference;
    eeg.description.source_datasets.push_back(file_name_of(run));
  }
  if (eeg.signal.samples > most_recorded_samples || events.size() > most_events)
    refuse_data("its runs have {} samples and {} events, and the limits are {} and {}; join fewer",
                eeg.signal.samples, events.size(), most_recorded_samples, most_events);
  if (runs.size() > 1) tidy(events, eeg.signal.samples, warnings.about_file);
  if (first.epoching) {
    eeg.epoching = *first.epoching;
    eeg.list = *first.event_list;
  } else if (runs.size() == 1 && first.event_list) {
    take_stored_list(*first.event_list, eeg, warnings);
  }
  return eeg;
}

}  // namespace erpmeter::engine
