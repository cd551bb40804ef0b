#include "io/brainvision/recording.hpp"

#include <algorithm>

#include "base/os/path.hpp"
#include "engine/data/choices.hpp"
#include "io/brainvision/contents.hpp"
#include "io/brainvision/samples.hpp"
#include "io/recordings/channels.hpp"
#include "io/recordings/events.hpp"
#include "io/recordings/layouts.hpp"
#include "io/units.hpp"

namespace erpmeter::io {
namespace brainvision {
namespace {

// Returns the factors from their stored numbers.
std::vector<double> describe_channels(const std::vector<StoredChannel>& channels,
                                      Erpset& description) {
  std::vector<double> scales;
  for (const StoredChannel& channel : channels) {
    const std::optional<double> microvolts = microvolts_per(channel.unit);
    description.channels.push_back({channel.label, microvolts ? "µV" : "unknown"});
    scales.push_back(channel.resolution * microvolts.value_or(1));
  }
  if (const auto odd = std::ranges::find_if(channels, &StoredChannel::has_garbled_unit);
      odd != channels.end()) {
    description.warnings.push_back(
        fmt::format("the unit of {} is \"{}\", which is unknown; if that means µV, write uV for it "
                    "in the .vhdr",
                    odd->label, odd->unit));
  }
  return scales;
}

void count_frames(const Header& header, const StoredNumbers& stored, std::size_t channels,
                  engine::Recording& recording) {
  const std::size_t frame_bytes = channels * stored.encoding->bytes;
  const std::size_t whole = stored.bytes() / frame_bytes;
  const std::size_t begun = (stored.bytes() + frame_bytes - 1) / frame_bytes;
  const std::size_t stated = header.count(common, "datapoints");
  const std::size_t expected = std::max(stated, begun);
  // Each channel would begin in the wrong place.
  if (is_vectorized(header) && (expected != whole || (stated > 0 && stated != whole))) {
    refuse_data(
        "its VECTORIZED data file {} has {} numbers, not NumberOfChannels × DataPoints ({} × {}); "
        "copy it again",
        utf8(recording.files.back().filename()), stored.bytes() / stored.encoding->bytes, channels,
        stated > 0 ? stated : begun);
  }
  set_length(whole, snapped_to_whole(rate_of(header), 1e-5), "SamplingInterval", recording);
  if (expected > whole) warn_of_early_end(static_cast<double>(expected - whole), recording);
  if (stated == 0 || stated >= whole) return;
  recording.description.warnings.push_back(fmt::format(
      "its DataPoints is {}, but its data file has {}, which are all read; check its BinaryFormat",
      stated, whole));
}

engine::FrameLoader vectorized_loader(const StoredNumbers& stored, std::size_t samples,
                                      std::span<const double> scales,
                                      std::span<const std::size_t> chosen) {
  std::vector<ChannelInRecord> channels;
  for (const std::size_t place : chosen)
    channels.push_back({place * samples * stored.encoding->bytes, {scales[place]}});
  return record_loader({stored.source, stored.offset, stored.bytes(), samples, stored.encoding},
                       std::move(channels));
}

// Every marker is one point long, so only a longer one has a duration that makes it bad.
std::optional<RecordingEvent> event_of(const Marker& marker) {
  const std::string kind = lower_ascii(marker.type);
  const std::string& type = marker.description.empty() ? marker.type : marker.description;
  if (kind == "new segment" || names_boundary(type))
    return *marker.position > 1 ? std::optional(boundary_before(*marker.position - 1))
                                : std::nullopt;
  return RecordingEvent{type, *marker.position, marker.length,
                        kind == "bad interval" || (marker.length > 1 && names_bad_stretch(type))};
}

void read_events(const Header& header, const std::filesystem::path& path,
                 engine::Recording& recording) {
  const std::filesystem::path marker_file = header.find_companion(path, "markerfile");
  if (marker_file.empty()) {
    const std::string stored = header.text(common, "markerfile");
    recording.description.warnings.push_back(
        stored.empty()
            ? "it names no MarkerFile"
            : fmt::format("its MarkerFile \"{}\" is missing; put it beside the .vhdr", stored));
    return;
  }
  recording.files.push_back(marker_file);
  std::size_t incomplete = 0;
  for (const Marker& marker : read_markers(marker_file)) {
    if (!marker.position || (marker.type.empty() && marker.description.empty())) {
      ++incomplete;
    } else if (const auto event = event_of(marker)) {
      add_event(*event, recording);
    }
  }
  drop_repeated_boundaries(recording);
  warn_of_dropped(incomplete, "without a position or a type", recording);
}

engine::Recording read_continuous(const RecordingFile& input) {
  const Header header(*input.bytes);
  require_waveforms(header);
  if (!is_unsegmented(header))
    refuse_as_not_continuous(header.says(common, "averaged", "yes") ? "an average" : "segments");
  check_channel_count(header.count(common, "numberofchannels"));
  const std::vector<StoredChannel> channels = stored_channels(header);
  engine::Recording recording;
  const std::vector<double> scales = describe_channels(channels, recording.description);
  read_coordinates(header, recording.description.channels);
  const std::vector<std::size_t> chosen = choose_channels(input, recording.description);

  const StoredNumbers stored =
      stored_numbers(header, open_data_file(header.companion(input.path, "datafile"), recording),
                     engine::labels_of(channels));
  count_frames(header, stored, channels.size(), recording);
  recording.load =
      is_vectorized(header)
          ? vectorized_loader(stored, recording.samples, scales, chosen)
          : multiplexed_loader({{stored.source, stored.offset, recording.samples, stored.encoding}},
                               scales, chosen);
  read_events(header, input.path, recording);
  return recording;
}

}  // namespace
}  // namespace brainvision

constinit const RecordingFormat brainvision_recording{
    brainvision::is_header,
    [](const ByteSource& bytes) { return is_unsegmented(brainvision::Header(bytes)); },
    brainvision::read_continuous};

}  // namespace erpmeter::io
