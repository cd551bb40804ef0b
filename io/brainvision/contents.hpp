// What BrainVision's header says of the channels and markers, in recordings and averages alike.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "io/brainvision/header.hpp"

namespace erpmeter::io::brainvision {

bool is_header(std::string_view first_bytes);
// Neither segmented nor averaged.
bool is_unsegmented(const Header& header);
void require_waveforms(const Header& header);

// NaN if the header has none.
double rate_of(const Header& header);

struct StoredChannel {
  std::string label;
  double resolution = 1;
  std::string unit;  // µV if the header has none

  // A wrong code page leaves "?V" of µV.
  [[nodiscard]] bool has_garbled_unit() const;
};

std::vector<StoredChannel> stored_channels(const Header& header);

// For all of its channels, from [Coordinates].
void read_coordinates(const Header& header, std::vector<Channel>& channels);

struct Marker {
  std::string type;
  std::string description;
  std::optional<double> position;  // from 1
  double length = 1;
};

std::vector<Marker> read_markers(const std::filesystem::path& marker_file);

}  // namespace erpmeter::io::brainvision
