// A recording's samples as a file of little-endian floats, with the channel changing fastest.
#pragma once

#include <algorithm>
#include <bit>
#include <filesystem>

#include "engine/data/recording.hpp"
#include "io/files/output_set.hpp"

namespace erpmeter::io {

// It loads a few megabytes at a time.
inline void add_frames(const engine::Recording& recording, const std::filesystem::path& path,
                       OutputSet& outputs) {
  static_assert(std::endian::native == std::endian::little);
  const std::size_t channels = recording.description.channels.size();
  const std::size_t at_once = std::min((std::size_t{1} << 19) / channels + 1, recording.samples);
  Buffer<float> frames(at_once * channels);
  outputs.add(path, [&](OutputFile& file) {
    for (std::size_t first = 0; first < recording.samples; first += at_once) {
      const std::size_t count = std::min(at_once, recording.samples - first);
      recording.load(first, count, frames.data());
      file.write({reinterpret_cast<const char*>(frames.data()), count * channels * sizeof(float)});
    }
  });
}

}  // namespace erpmeter::io
