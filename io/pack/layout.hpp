// The names in a pack. docs/large-studies.md describes the layout.
#pragma once

#include <filesystem>

#include "base/os/path.hpp"
#include "base/text.hpp"

namespace erpmeter::io::pack {

inline constexpr int format_version = 2;

// Attributes of the root.
inline constexpr const char* version_name = "erpmeter_pack_version";
inline constexpr const char* rate_name = "rate_hz";
inline constexpr const char* start_name = "start_ms";

// The datasets that are mapped. index.hpp names the others.
inline constexpr const char* waveforms_name = "waveforms";
inline constexpr const char* checksums_name = "waveform_checksums";

// Packs go by their names, since a run must count its ERPsets before it reads any file.
inline bool has_pack_name(const std::filesystem::path& path) {
  const std::string extension = ending_of(path);
  return extension == ".h5" || extension == ".hdf5";
}

}  // namespace erpmeter::io::pack
