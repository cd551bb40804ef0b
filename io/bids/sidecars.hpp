// Finds the files that describe a recording in a BIDS dataset.
#pragma once

#include <filesystem>
#include <string_view>

namespace erpmeter::io::bids {

// The nearest one that applies, or an empty path. `ending` is "events.tsv" or the like.
std::filesystem::path find_sidecar(const std::filesystem::path& recording, std::string_view ending);

// Likewise its _electrodes.tsv, which of several is the first by name, and the _coordsystem.json
// beside that.
std::filesystem::path find_electrodes(const std::filesystem::path& recording);
std::filesystem::path find_coordinate_system(const std::filesystem::path& electrodes);

}  // namespace erpmeter::io::bids
