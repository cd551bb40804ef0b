#include <cmath>

#include "base/errors.hpp"
#include "io/recordings/channels.hpp"
#include "io/recordings/events.hpp"
#include "io/recordings/readers.hpp"

namespace erpmeter::io {
namespace {

// One channel of an array.
struct ArrayRow {
  const Waveforms* array;
  std::size_t start;
  double scale;

  double operator[](std::size_t sample) const {
    return scale *
           (array->floats.empty() ? array->doubles[start + sample] : array->floats[start + sample]);
  }
};

std::size_t samples_in(const Waveforms& array) {
  if (!array.events)
    refuse_data(
        "it holds epochs or averages, but this pipeline starts from a continuous recording; give "
        "one, or one person's epochs with only steps for epochs");
  const std::size_t channels = array.description.channels.size();
  const std::size_t given = array.doubles.size() + array.floats.size();
  if (channels == 0 || given % channels != 0 || (!array.doubles.empty() && !array.floats.empty()) ||
      (!array.scales.empty() && array.scales.size() != channels))
    refuse_data("it has {} samples for {}; give each channel as many", given,
                counted(channels, "channel"));
  check_channel_count(channels);
  return given / channels;
}

void add_given_events(const std::vector<RecordingEvent>& events, engine::Recording& recording) {
  std::size_t incomplete = 0;
  for (const RecordingEvent& event : events) {
    if (event.type.empty() || std::isnan(event.latency)) {
      ++incomplete;
    } else if (names_boundary(event.type)) {
      add_event(boundary_before(std::ceil(event.latency) - 1, event.duration), recording);
    } else {
      add_event({shortest_type(event.type), event.latency, event.duration, event.is_bad},
                recording);
    }
  }
  warn_of_dropped(incomplete, "without a type or a latency", recording);
}

}  // namespace

engine::Recording recording_in(const Waveforms& array, const engine::Reading& reading) {
  engine::Recording recording{array.description};
  set_length(samples_in(array), array.description.axis.rate_hz, "time axis", recording);
  std::vector<Channel>& channels = recording.description.channels;
  std::vector<ArrayRow> rows;
  for (Channel& channel : channels) {
    const double scale = array.scales.empty() ? 1 : array.scales[rows.size()];
    const bool is_in_volts = channel.unit == "V" && channel.kind != Channel::Kind::trigger;
    rows.push_back({&array, rows.size() * recording.samples, is_in_volts ? scale * 1e6 : scale});
    if (is_in_volts) channel.unit = "µV";
  }
  add_given_events(*array.events, recording);
  if (const auto trigger = find_stimulus_channel(channels, recording.description.warnings)) {
    TriggerScanner scanner(reading.trigger_mask, 1, recording);
    recording.lacks_reference = channels[*trigger].label == "Status";
    if (recording.lacks_reference) scanner.watch_for_resuming();
    for (std::size_t i = 0; i < recording.samples; ++i) scanner.add(rows[*trigger][i]);
    scanner.warn_of_brief_codes();
  }
  drop_repeated_boundaries(recording);

  std::vector<ArrayRow> chosen;
  for (const std::size_t place : choose_channels({{}, nullptr, reading, {}}, recording.description))
    chosen.push_back(rows[place]);
  recording.load = [chosen](std::size_t first, std::size_t count, float* frames) {
    for (std::size_t c = 0; c < chosen.size(); ++c) {
      for (std::size_t i = 0; i < count; ++i)
        frames[i * chosen.size() + c] = static_cast<float>(chosen[c][first + i]);
    }
  };
  return recording;
}

}  // namespace erpmeter::io
