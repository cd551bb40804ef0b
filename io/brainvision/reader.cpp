#include "io/brainvision/reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/time_axis.hpp"
#include "io/brainvision/contents.hpp"
#include "io/brainvision/samples.hpp"
#include "io/units.hpp"

namespace erpmeter::io {
namespace brainvision {
namespace {

struct SegmentMarker {
  std::string type;  // in lower case
  std::string description;
  std::size_t point = 0;  // from 0
  std::size_t length = 1;
};

SharedBytes contents_of(const std::filesystem::path& path) {
  return std::make_shared<const ByteSource>(
      at_place(utf8(path), [&] { return os::File::open_for_reading(path).read_to_end(); }));
}

std::vector<SegmentMarker> markers_of(const Header& header, const std::filesystem::path& path) {
  constexpr double most_points = most_recorded_samples;
  std::vector<SegmentMarker> markers;
  if (header.text(common, "markerfile").empty()) return markers;
  for (const Marker& marker : read_markers(header.companion(path, "markerfile"))) {
    if (const double position = marker.position.value_or(0);
        position >= 1 && position <= most_points)
      markers.push_back({lower_ascii(marker.type), marker.description,
                         static_cast<std::size_t>(position) - 1,
                         static_cast<std::size_t>(std::clamp(marker.length, 1.0, most_points))});
  }
  return markers;
}

// Scales the samples too.
std::vector<Channel> channels_of(const std::vector<StoredChannel>& entries,
                                 const Assumptions& assumptions, Buffer<double>& samples) {
  std::vector<Channel> channels;
  const std::size_t points = samples.size() / entries.size();
  for (const StoredChannel& entry : entries) {
    const std::optional<double> microvolts =
        entry.has_garbled_unit() ? assumed_microvolts(assumptions) : microvolts_per(entry.unit);
    for (double& sample : std::span(samples).subspan(channels.size() * points, points))
      sample *= entry.resolution * microvolts.value_or(1);
    channels.push_back({entry.label, microvolts ? "µV" : "unknown"});
  }
  return channels;
}

// How many samples of each segment come before its Time 0.
double prestimulus_of(const std::vector<SegmentMarker>& markers, std::size_t length, double rate_hz,
                      const Assumptions& assumptions) {
  std::optional<std::size_t> offset;
  for (const SegmentMarker& marker : markers) {
    if (marker.type != "time 0") continue;
    if (offset && offset != marker.point % length)
      refuse_data("its segments have Time 0 at different samples; segment it again");
    offset = marker.point % length;
  }
  if (offset) return static_cast<double>(*offset);
  if (!assumptions.start_ms) {
    refuse_data(
        "it has no Time 0 marker, so its times are unknown; give its first sample's time with "
        "--input-start, or export it with its markers");
  }
  return -*assumptions.start_ms * rate_hz / 1000;
}

std::vector<engine::Epoch> segments_of(const std::vector<SegmentMarker>& markers, std::size_t count,
                                       std::size_t length, double prestimulus) {
  std::vector<engine::Epoch> epochs(count);
  std::vector<std::vector<std::string>> comments(count);
  for (const SegmentMarker& marker : markers) {
    const std::size_t first = marker.point / length;
    if (marker.type == "bad interval") {
      for (std::size_t i = first; i < count && i * length < marker.point + marker.length; ++i)
        epochs[i].is_marked = true;
    } else if (first < count &&
               static_cast<double>(marker.point % length) == std::round(prestimulus) &&
               marker.type != "new segment" && !marker.description.empty()) {
      (marker.type == "comment" ? comments[first] : epochs[first].event_types)
          .push_back(marker.description);
    }
  }
  using enum engine::Epoch::Locking;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<std::string>& types = epochs[i].event_types;
    if (types.empty()) types = comments[i];
    if (types.empty()) epochs[i].locking = none;
    if (std::ranges::adjacent_find(types, std::not_equal_to()) != types.end())
      epochs[i].locking = several;
    if (types.empty()) types = {"no marker"};
  }
  // Time 0 is then all that they are locked to, and they share a bin.
  if (std::ranges::count(epochs, none, &engine::Epoch::locking) == std::ssize(epochs)) {
    for (engine::Epoch& epoch : epochs) epoch.locking = one;
  }
  return epochs;
}

Input read(const InputFile& input) {
  const Header header(ByteSource(nullptr, input.bytes()));
  const bool is_average = header.says(common, "averaged", "yes");
  std::size_t length = header.count(common, "segmentdatapoints");
  require_waveforms(header);
  if (is_unsegmented(header)) throw ContinuousData();
  const std::vector<StoredChannel> entries = stored_channels(header);
  check_size(1, entries.size(), length);

  auto samples = std::make_shared<Buffer<double>>(read_samples(
      header, contents_of(header.companion(input.path, "datafile")), engine::labels_of(entries)));
  const std::size_t points = samples->size() / entries.size();
  if (length == 0) check_size(1, entries.size(), length = points);
  if (points % length != 0 || (is_average && points != length))
    refuse_data("its {} points are not {} of {}; export it again", points,
                is_average ? "one average" : "whole segments", length);
  const std::vector<SegmentMarker> markers = markers_of(header, input.path);
  Erpset erpset;
  erpset.channels = channels_of(entries, input.assumptions, *samples);
  if (input.detail != Detail::waveforms) read_coordinates(header, erpset.channels);
  const double rate_hz = snapped_to_whole(rate_of(header), 1e-6);
  const double prestimulus = prestimulus_of(markers, length, rate_hz, input.assumptions);
  erpset.axis = engine::regular_axis(-prestimulus, length, rate_hz);
  engine::validate(erpset.axis);
  if (is_average) {
    erpset.bins = {
        {"", parse_number(header.text(common, "averagedsegments")).value_or(std::nan(""))}};
    erpset.samples.assign(samples->begin(), samples->end());
    return erpset;
  }
  return engine::Dataset{erpset, segments_of(markers, points / length, length, prestimulus),
                         [=](std::size_t epoch, double* waveforms) {
                           for (std::size_t channel = 0; channel < samples->size() / points;
                                ++channel)
                             std::copy_n(samples->data() + channel * points + epoch * length,
                                         length, waveforms + channel * length);
                         }};
}

bool recognises(const InputFile& input) { return is_header(input.bytes()); }

}  // namespace
}  // namespace brainvision

constinit const InputFormat brainvision_format{"BrainVision averages and segments (.vhdr)",
                                               brainvision::recognises, brainvision::read};

}  // namespace erpmeter::io
