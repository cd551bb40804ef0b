// Writes a continuous recording as BrainVision's three files, with multiplexed floats.
#pragma once

#include <array>
#include <filesystem>

#include "engine/data/recording.hpp"
#include "io/files/output_set.hpp"

namespace erpmeter::io {

// The header, the markers and the samples, all named like the first.
std::array<std::filesystem::path, 3> brainvision_paths(const std::filesystem::path& header);

// It loads a few megabytes of samples at a time. Events move to the nearest sample.
void write_brainvision(const engine::Recording& recording, const std::filesystem::path& header,
                       OutputSet& outputs);

}  // namespace erpmeter::io
