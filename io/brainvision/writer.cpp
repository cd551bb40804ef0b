#include "io/brainvision/writer.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/files/frames.hpp"

namespace erpmeter::io {
namespace {

std::string with_coded_commas(std::string_view text) { return replaced(text, ",", "\\1"); }

std::string written_header(const engine::Recording& recording, const std::string& marker_file,
                           const std::string& data_file) {
  const std::vector<Channel>& channels = recording.description.channels;
  std::string text = fmt::format(
      "Brain Vision Data Exchange Header File Version 1.0\n\n"
      "[Common Infos]\nCodepage=UTF-8\nDataFile={}\nMarkerFile={}\n"
      "DataFormat=BINARY\nDataOrientation=MULTIPLEXED\n"
      "NumberOfChannels={}\nSamplingInterval={}\n\n"
      "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n\n"
      "[Channel Infos]\n",
      data_file, marker_file, channels.size(), 1e6 / recording.rate_hz);
  for (std::size_t i = 0; i < channels.size(); ++i)
    text += fmt::format("Ch{}={},,1,{}\n", i + 1, with_coded_commas(channels[i].label),
                        channels[i].unit);
  return text;
}

// A marker's type and description. The recorder's own descriptions are like "S  1" and "R201".
std::string written_marker_name(const engine::Event& event) {
  if (event.is_boundary()) return "New Segment,";
  const std::string& type = event.type;
  const bool is_code =
      type.size() == 4 && type.find_first_not_of(" 0123456789", 1) == std::string::npos;
  if (is_code && type.front() == 'S') return "Stimulus," + type;
  if (is_code && type.front() == 'R') return "Response," + type;
  return "Comment," + with_coded_commas(type);
}

std::string written_markers(const engine::Recording& recording, const std::string& data_file) {
  std::string text = fmt::format(
      "Brain Vision Data Exchange Marker File, Version 1.0\n\n"
      "[Common Infos]\nCodepage=UTF-8\nDataFile={}\n\n"
      "[Marker Infos]\nMk1=New Segment,,1,1,0\n",
      data_file);
  std::size_t number = 1;
  for (const engine::Event& event : recording.events) {
    text += fmt::format("Mk{}={},{},{},0\n", ++number, written_marker_name(event),
                        std::llround(event.latency), std::max(1LL, std::llround(event.duration)));
  }
  return text;
}

}  // namespace

std::array<std::filesystem::path, 3> brainvision_paths(const std::filesystem::path& header) {
  return {header, std::filesystem::path(header).replace_extension(".vmrk"),
          std::filesystem::path(header).replace_extension(".eeg")};
}

void write_brainvision(const engine::Recording& recording, const std::filesystem::path& header,
                       OutputSet& outputs) {
  const auto [header_path, marker_path, data_path] = brainvision_paths(header);
  const std::string data_file = utf8(data_path.filename());
  outputs.add(header_path, written_header(recording, utf8(marker_path.filename()), data_file));
  outputs.add(marker_path, written_markers(recording, data_file));
  add_frames(recording, data_path, outputs);
}

}  // namespace erpmeter::io
