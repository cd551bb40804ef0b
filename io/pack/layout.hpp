// The names in a pack. docs/large-studies.md describes the layout.
#pragma once

#include <filesystem>

#include "base/os/path.hpp"
#include "base/text.hpp"

namespace erpmeter::io::pack {

inline constexpr int format_version = 1;

// Attributes of the root.
inline constexpr const char* version_name = "erpmeter_pack_version";
inline constexpr const char* rate_name = "rate_hz";
inline constexpr const char* start_name = "start_ms";

// Datasets.
inline constexpr const char* waveforms_name = "waveforms";
inline constexpr const char* times_name = "times_ms";
inline constexpr const char* datatype_name = "datatype";
inline constexpr const char* bin_labels_name = "bin_labels";
inline constexpr const char* channel_labels_name = "channel_labels";
inline constexpr const char* channel_units_name = "channel_units";
inline constexpr const char* channel_kinds_name = "channel_kinds";
inline constexpr const char* sources_name = "source_files";
inline constexpr const char* erpsets_name = "erpset_names";
inline constexpr const char* accepted_name = "accepted_trials";
inline constexpr const char* rejected_name = "rejected_trials";
inline constexpr const char* invalid_name = "invalid_trials";
inline constexpr const char* flagged_name = "flagged_trials";
inline constexpr const char* calibration_name = "counts_per_10_uv";

// Packs go by their names, since a run must count its ERPsets before it reads any file.
inline bool has_pack_name(const std::filesystem::path& path) {
  const std::string extension = lower_ascii(utf8(path.extension()));
  return extension == ".h5" || extension == ".hdf5";
}

}  // namespace erpmeter::io::pack
