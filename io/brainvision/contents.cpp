#include "io/brainvision/contents.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "engine/data/positions.hpp"
#include "io/recordings/format.hpp"
#include "io/units.hpp"

namespace erpmeter::io::brainvision {

bool is_header(std::string_view first_bytes) {
  const std::string_view first_line =
      first_bytes.substr(0, std::min<std::size_t>(first_bytes.find('\n'), 80));
  return first_line.find("Vision") != std::string_view::npos &&
         first_line.find("Header File") != std::string_view::npos;
}

bool is_unsegmented(const Header& header) {
  return !header.says(common, "averaged", "yes") &&
         (header.count(common, "segmentdatapoints") == 0 ||
          header.says(common, "segmentationtype", "notsegmented"));
}

void require_waveforms(const Header& header) {
  if (!header.text(common, "datatype").empty() && !header.says(common, "datatype", "timedomain"))
    refuse_data("its DataType is {}; export waveforms", header.text(common, "datatype"));
}

double rate_of(const Header& header) {
  return 1e6 / parse_number(header.text(common, "samplinginterval")).value_or(std::nan(""));
}

bool StoredChannel::has_garbled_unit() const {
  return !microvolts_per(unit) && unit.ends_with('V');
}

std::vector<StoredChannel> stored_channels(const Header& header) {
  const auto entries = header.entries("channel infos", "ch", 4);
  if (entries.empty() || entries.size() != header.count(common, "numberofchannels"))
    refuse_data("it describes {}, but NumberOfChannels is {}; mend the .vhdr",
                counted(entries.size(), "channel"), header.count(common, "numberofchannels"));
  std::vector<StoredChannel> channels;
  for (const std::vector<std::string>& fields : entries) {
    const std::optional<double> resolution = fields[2].empty() ? 1 : parse_number(fields[2]);
    if (!resolution)
      refuse_data("channel {} has the resolution \"{}\", which is no number; mend the .vhdr",
                  fields[0], fields[2]);
    channels.push_back({fields[0], *resolution, fields[3].empty() ? "µV" : fields[3]});
  }
  return channels;
}

void read_coordinates(const Header& header, std::vector<Channel>& channels) {
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const std::string entry = header.text("coordinates", fmt::format("ch{}", i + 1));
    const std::vector<std::string_view> fields = split(entry, ',');
    if (fields.size() != 3) continue;
    const auto number = [&](int field) {
      return parse_number(fields[field]).value_or(std::nan(""));
    };
    const Position position = engine::from_besa_angles(number(1), number(2), number(0));
    if (engine::is_place(position))
      channels[i].position = engine::turned(position, engine::Nose::plus_y);
  }
}

std::vector<Marker> read_markers(const std::filesystem::path& marker_file) {
  const Header entries = at_place(utf8(marker_file), [&] {
    const ByteSource bytes(os::File::open_for_reading(marker_file));
    if (bytes.size() > 0) refuse_if_placeholder(bytes, "it");
    return Header(bytes);
  });
  std::vector<Marker> markers;
  for (const auto& fields : entries.entries("marker infos", "mk", 4))
    markers.push_back(
        {fields[0], fields[1], parse_number(fields[2]), parse_number(fields[3]).value_or(1)});
  return markers;
}

}  // namespace erpmeter::io::brainvision
