#include "io/edf/recording.hpp"

#include <algorithm>
#include <cmath>

#include "io/edf/events.hpp"
#include "io/edf/header.hpp"
#include "io/recordings/channels.hpp"
#include "io/recordings/layouts.hpp"
#include "io/units.hpp"

namespace erpmeter::io {
namespace edf {
namespace {

// A "Trigger" in volts is an analogue input, such as a photodiode's.
bool is_trigger(const Signal& signal) {
  return is_status(signal) ||
         (lower_ascii(signal.label) == "trigger" && !microvolts_per(signal.unit));
}

Channel channel_of(const Signal& signal) {
  if (is_trigger(signal) || signal.holds_annotations())
    return {signal.label, "unknown", Channel::Kind::trigger};
  return {signal.label, microvolts_per(signal.unit) ? "µV" : "unknown"};
}

// A duration such as 0.07 s has no exact double, which must not spoil a whole rate.
double rate_of(const Signal& signal, const Header& header) {
  return snapped_to_whole(static_cast<double>(signal.samples) / header.record_s, 1e-14);
}

// Leaves the header with the number of whole records that are read.
void count_records(std::size_t file_bytes, const Signal& signal, Header& header,
                   engine::Recording& recording) {
  const std::size_t data_bytes = file_bytes - header.bytes;
  const std::size_t whole = data_bytes / header.record_bytes;
  const std::size_t begun = (data_bytes + header.record_bytes - 1) / header.record_bytes;
  const std::size_t stated = header.records.value_or(begun);
  header.records = std::min(stated, whole);
  set_length(*header.records * signal.samples, rate_of(signal, header), "duration of a record",
             recording);
  if (stated > whole)
    warn_of_early_end(static_cast<double>((stated - whole) * signal.samples), recording);
  if (stated >= whole) return;
  recording.description.warnings.push_back(fmt::format(
      "its header has {}, but it is long enough for {}; to read them all, set the header's number "
      "of records to -1",
      counted(stated, "record"), whole));
}

const Signal* find_trigger(const Header& header, std::vector<std::string>& warnings) {
  std::vector<const Signal*> triggers;
  for (const Signal& signal : header.signals) {
    if (is_trigger(signal)) triggers.push_back(&signal);
  }
  std::stable_partition(triggers.begin(), triggers.end(),
                        [](const Signal* signal) { return is_status(*signal); });
  if (triggers.size() > 1)
    warnings.push_back(fmt::format("of its {} trigger channels, only {} is read", triggers.size(),
                                   triggers.front()->label));
  return triggers.empty() ? nullptr : triggers.front();
}

engine::Recording read(const RecordingFile& input) {
  Header header = read_header(*input.bytes);
  engine::Recording recording;
  std::vector<double> rates_hz;
  for (const Signal& signal : header.signals) {
    recording.description.channels.push_back(channel_of(signal));
    rates_hz.push_back(rate_of(signal, header));
  }
  const std::vector<std::size_t> chosen = choose_channels(input, recording.description, rates_hz);
  const Signal& first = header.signals[chosen.front()];
  count_records(input.bytes->size(), first, header, recording);

  std::vector<ChannelInRecord> channels;
  for (const std::size_t place : chosen) {
    const Signal& signal = header.signals[place];
    const Calibration own = signal.calibration();
    const double microvolts = microvolts_per(signal.unit).value_or(1);
    channels.push_back({signal.offset, {own.scale * microvolts, own.offset * microvolts}});
  }
  recording.load = record_loader(
      {input.bytes, header.bytes, header.record_bytes, first.samples, &header.encoding()},
      std::move(channels));

  read_annotations(*input.bytes, header, recording);
  if (const Signal* trigger = find_trigger(header, recording.description.warnings)) {
    read_triggers(*input.bytes, header, *trigger, input.reading.trigger_mask, recording);
    recording.lacks_reference = header.is_bdf && is_status(*trigger);
  }
  return recording;
}

}  // namespace
}  // namespace edf

constinit const RecordingFormat edf_recording{edf::has_signature, edf::looks_like_header,
                                              edf::read};

}  // namespace erpmeter::io
