// Finds and reads the files that describe a recording in a BIDS dataset.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::io::bids {

// The nearest one that applies, or an empty path. `ending` is "events.tsv" or the like.
std::filesystem::path find_sidecar(const std::filesystem::path& recording, std::string_view ending);

// Likewise its _electrodes.tsv, which of several is the first by name, and the _coordsystem.json
// beside that.
std::filesystem::path find_electrodes(const std::filesystem::path& recording);
std::filesystem::path find_coordinate_system(const std::filesystem::path& electrodes);

// It refuses an empty file, or a placeholder for one, which it calls `name`.
std::string sidecar_text(const std::filesystem::path& path, std::string_view name,
                         std::vector<std::string>& warnings);

}  // namespace erpmeter::io::bids
