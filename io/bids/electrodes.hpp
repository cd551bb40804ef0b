// The positions that a BIDS dataset gives for a recording's electrodes.
#pragma once

#include <filesystem>

#include "engine/data/recording.hpp"

namespace erpmeter::io::bids {

// They replace the recording's own. If they cannot be used, that is only a warning.
void apply_electrodes(const std::filesystem::path& path, engine::Recording& recording);

}  // namespace erpmeter::io::bids
