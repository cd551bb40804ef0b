// Finds the files that describe a recording in a BIDS dataset.
#pragma once

#include <filesystem>
#include <string_view>

namespace erpmeter::io::bids {

// The nearest one that applies, or an empty path. `ending` is "events.tsv" or the like.
std::filesystem::path find_sidecar(const std::filesystem::path& recording, std::string_view ending);

}  // namespace erpmeter::io::bids
