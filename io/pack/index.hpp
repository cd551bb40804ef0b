// All that a pack holds besides its waveforms and their checksums.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::io::pack {

inline constexpr std::size_t flags_per_bin = std::tuple_size_v<decltype(Bin::flagged_trials)>;

struct ByteRange {
  std::size_t start = 0;
  std::size_t end = 0;
};

struct Index {
  using Shape = std::vector<std::size_t>;

  int version = 0;
  std::size_t files = 0;
  std::size_t bins = 0;
  std::size_t channels = 0;
  std::size_t samples = 0;
  std::size_t montages = 0;  // the different sets of locations
  bool is_float32 = false;
  double rate_hz = 0;
  double start_ms = 0;
  ByteRange waveforms;
  ByteRange checksums;

  std::vector<double> times_ms;
  std::vector<std::string> datatype;
  std::vector<std::string> bin_labels;
  std::vector<std::string> channel_labels;
  std::vector<std::string> channel_units;
  std::vector<int> channel_kinds;
  std::vector<std::string> sources;
  std::vector<std::string> names;
  std::vector<double> accepted;
  std::vector<double> rejected;
  std::vector<double> invalid;
  std::vector<double> flagged;
  std::vector<int> counts_per_10_uv;
  std::vector<double> positions;
  std::vector<int> montage_of_file;
  std::vector<int> is_grand_average;

  // Calls visit(name, values, shape) for those that its version has.
  template <class Visit>
  void for_each_dataset(Visit visit) {
    visit("times_ms", times_ms, Shape{samples});
    visit("datatype", datatype, Shape{1});
    visit("bin_labels", bin_labels, Shape{bins});
    visit("channel_labels", channel_labels, Shape{channels});
    visit("channel_units", channel_units, Shape{channels});
    visit("channel_kinds", channel_kinds, Shape{channels});
    visit("source_files", sources, Shape{files});
    visit("erpset_names", names, Shape{files});
    visit("accepted_trials", accepted, Shape{files, bins});
    visit("rejected_trials", rejected, Shape{files, bins});
    visit("invalid_trials", invalid, Shape{files, bins});
    visit("flagged_trials", flagged, Shape{files, bins, flags_per_bin});
    visit("counts_per_10_uv", counts_per_10_uv, Shape{files, bins});
    if (version < 2) return;
    visit(positions_name, positions, Shape{montages, channels, 3});
    visit("montage_of_file", montage_of_file, Shape{files});
    visit("is_grand_average", is_grand_average, Shape{files});
  }

  // For the way back from a child process.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(version, files, bins, channels, samples, montages, is_float32, rate_hz, start_ms,
            waveforms.start, waveforms.end, checksums.start, checksums.end);
    for_each_dataset(
        [&](const char* /*name*/, auto& values, const Shape& /*shape*/) { archive(values); });
  }

  static constexpr const char* positions_name = "channel_positions";
};

}  // namespace erpmeter::io::pack
