#include "io/brainvision/reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "engine/data/time_axis.hpp"
#include "io/brainvision/header.hpp"
#include "io/units.hpp"

namespace erpmeter::io {
namespace brainvision {
namespace {

struct Marker {
  std::string type;  // in lower case
  std::string description;
  std::size_t point = 0;  // from 0
  std::size_t length = 1;
};

Buffer<char> contents_of(const std::filesystem::path& path) {
  return at_place(utf8(path), [&] { return os::File::open_for_reading(path).read_to_end(); });
}

std::string_view view_of(const Buffer<char>& bytes) { return {bytes.data(), bytes.size()}; }

std::vector<Marker> markers_of(const Header& header, const std::filesystem::path& path) {
  std::vector<Marker> markers;
  if (header.text(common, "markerfile").empty()) return markers;
  const Header marker_file(view_of(contents_of(header.companion(path, "markerfile"))));
  for (const auto& fields : marker_file.entries("marker infos", "mk", 4)) {
    const int position = parse_integer(fields[2]).value_or(0);
    const int length = std::max(1, parse_integer(fields[3]).value_or(1));
    if (position > 0)
      markers.push_back({lower_ascii(fields[0]), fields[1], position - std::size_t{1},
                         static_cast<std::size_t>(length)});
  }
  return markers;
}

// Scales the samples too.
std::vector<Channel> channels_of(const std::vector<std::vector<std::string>>& entries,
                                 const Assumptions& assumptions, Buffer<double>& samples) {
  std::vector<Channel> channels;
  const std::size_t points = samples.size() / entries.size();
  for (const std::vector<std::string>& fields : entries) {
    const std::optional<double> resolution = fields[2].empty() ? 1 : parse_number(fields[2]);
    if (!resolution)
      refuse_data("channel {} has the resolution \"{}\", which is no number; mend the .vhdr",
                  fields[0], fields[2]);
    std::optional<double> microvolts = fields[3].empty() ? 1 : microvolts_per(fields[3]);
    // A wrong code page leaves "?V" of µV.
    if (!microvolts && fields[3].ends_with('V')) microvolts = assumed_microvolts(assumptions);
    for (double& sample : std::span(samples).subspan(channels.size() * points, points))
      sample *= *resolution * microvolts.value_or(1);
    channels.push_back({fields[0], microvolts ? "µV" : "unknown"});
  }
  return channels;
}

// How many samples of each segment come before its Time 0.
double prestimulus_of(const std::vector<Marker>& markers, std::size_t length, double rate_hz,
                      const Assumptions& assumptions) {
  std::optional<std::size_t> offset;
  for (const Marker& marker : markers) {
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

std::vector<engine::Epoch> segments_of(const std::vector<Marker>& markers, std::size_t count,
                                       std::size_t length, double prestimulus) {
  std::vector<engine::Epoch> epochs(count);
  std::vector<std::vector<std::string>> comments(count);
  for (const Marker& marker : markers) {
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
  const Header header(input.bytes());
  const bool is_average = header.says(common, "averaged", "yes");
  std::size_t length = header.count(common, "segmentdatapoints");
  if (!header.text(common, "datatype").empty() && !header.says(common, "datatype", "timedomain"))
    refuse_data("its DataType is {}; export waveforms", header.text(common, "datatype"));
  if (!is_average && (length == 0 || header.says(common, "segmentationtype", "notsegmented")))
    throw ContinuousData(
        "this recording is continuous, not segmented; export segments or an average");
  const auto entries = header.entries("channel infos", "ch", 4);
  if (entries.empty() || entries.size() != header.count(common, "numberofchannels"))
    refuse_data("it describes {}, but NumberOfChannels is {}; mend the .vhdr",
                counted(entries.size(), "channel"), header.count(common, "numberofchannels"));
  check_size(1, entries.size(), length);

  std::vector<std::string> labels(entries.size());
  std::ranges::transform(entries, labels.begin(), [](const auto& fields) { return fields[0]; });
  auto samples = std::make_shared<Buffer<double>>(
      read_samples(header, view_of(contents_of(header.companion(input.path, "datafile"))), labels));
  const std::size_t points = samples->size() / entries.size();
  if (length == 0) check_size(1, entries.size(), length = points);
  if (points % length != 0 || (is_average && points != length))
    refuse_data("its {} points are not {} of {}; export it again", points,
                is_average ? "one average" : "whole segments", length);
  const std::vector<Marker> markers = markers_of(header, input.path);
  Erpset erpset;
  erpset.channels = channels_of(entries, input.assumptions, *samples);
  double rate_hz =
      1e6 / parse_number(header.text(common, "samplinginterval")).value_or(std::nan(""));
  const bool is_whole = std::abs(rate_hz - std::round(rate_hz)) <= 1e-6 * rate_hz;
  if (is_whole) rate_hz = std::round(rate_hz);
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

bool recognises(const InputFile& input) {
  const std::string_view first_line =
      input.bytes().substr(0, std::min<std::size_t>(input.bytes().find('\n'), 80));
  return first_line.find("Vision") != std::string_view::npos &&
         first_line.find("Header File") != std::string_view::npos;
}

}  // namespace
}  // namespace brainvision

constinit const InputFormat brainvision_format{"BrainVision averages and segments (.vhdr)",
                                               brainvision::recognises, brainvision::read};

}  // namespace erpmeter::io
