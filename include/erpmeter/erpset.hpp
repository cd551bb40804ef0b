// An ERPset: one person's averaged waveforms.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "erpmeter/buffer.hpp"

namespace erpmeter {

// The time of each sample of a waveform.
struct TimeAxis {
  std::vector<double> times_ms;
  double rate_hz = 0;
  double start_ms = 0;  // ERPLAB's xmin, from which it counts area latencies

  // The axis of evenly spaced times. Where they lie on the grid of a whole rate it is rebuilt from
  // that grid, so that rounding in a conversion from seconds cannot move a window by a sample. It
  // throws DataError unless there are two at least, which increase in even steps.
  static TimeAxis from_times(std::span<const double> times_ms);

  bool operator==(const TimeAxis&) const = default;
};

// One condition, with the trials that went into its average.
struct Bin {
  std::string label;
  double accepted_trials = 0;  // NaN if the file does not say
  double rejected_trials = 0;
  double invalid_trials = 0;
  std::array<double, 8> flagged_trials{};  // for artifact flags 1 to 8
  int counts_per_10_uv = 0;                // if the samples were whole counts, as in ERPSS files
};

// Where an electrode is, on EEGLAB's axes: x to the nose, y to the left ear and z up. The unit is
// the file's own.
struct Position {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Position&) const = default;
};

// The rest of what a file says of a channel's location, which erpmeter only passes on.
struct CarriedLocation;

struct Channel {
  enum class Kind : std::uint8_t { ordinary, meg, trigger };

  std::string label;
  std::string unit = "µV";
  Kind kind = Kind::ordinary;
  std::shared_ptr<const CarriedLocation> carried{};
  std::optional<Position> position{};  // if its file has one

  // Compares label, unit and kind alone, as the same channel has another position on each head.
  bool operator==(const Channel& other) const {
    return label == other.label && unit == other.unit && kind == other.kind;
  }
};

// A channel whose samples are stored in another unit than its own.
struct ScaledChannel {
  Channel channel;
  double scale = 1;  // from the stored unit to the channel's
};

namespace detail {

// From MNE's codes for a channel whose samples are in SI units.
ScaledChannel fif_channel(std::string label, int kind, int unit);
// For the channels of one head: from MNE's kind and the start of its loc, for each.
struct FifLocation {
  int kind = 0;
  std::array<double, 3> metres{};
};
void place_fif_channels(std::vector<Channel>& channels, std::span<const FifLocation> locations);

}  // namespace detail

// One of ERPLAB's data quality measures.
struct DataQuality {
  std::string type;
  std::vector<std::array<double, 2>> windows_ms;
  std::vector<std::string> window_labels;
  std::size_t bins = 0;  // operations can leave these different from the ERPset's
  std::size_t channels = 0;
  std::vector<double> values;  // [bin][window][channel]; empty for the point-wise SEM
};

// Event lists, which erpmeter carries from file to file without using them.
struct CarriedFields;

struct Erpset {
  std::string name;
  std::filesystem::path path;  // where it was read from, for tables and messages
  TimeAxis axis;
  std::vector<Bin> bins;
  std::vector<Channel> channels;
  Buffer<double> samples;          // [bin][channel][sample]
  Buffer<double> standard_errors;  // the same shape, or empty

  std::string subject;
  std::string datatype = "ERP";
  std::string reference;
  std::string erplab_version;
  bool is_filtered = false;
  std::vector<std::string> source_datasets;
  std::vector<std::string> history;
  std::vector<DataQuality> data_quality;
  std::shared_ptr<const CarriedFields> carried;
  std::vector<std::string> warnings;  // what was odd about the file
  // ERPLAB's pexcluded, which operations leave as it was; NaN for none. If it is unset, the bins'
  // counts give it.
  std::optional<double> percent_rejected;
  bool is_grand_average = false;  // as far as its file says

  // The samples of one bin and channel, which count from 0 here, and must exist. The view lasts
  // until `samples` is resized.
  [[nodiscard]] std::span<const double> waveform(std::size_t bin, std::size_t channel) const {
    const std::size_t length = axis.times_ms.size();
    return {samples.data() + (bin * channels.size() + channel) * length, length};
  }
};

// Reads a file of any supported format but a pack, and knows the format by its content. An epoched
// file is averaged. Whatever was odd about it is in Erpset::warnings.
Erpset read_erpset(const std::filesystem::path& path);

// Writes a file that ERPLAB loads, and so in µV and without MEG and trigger channels. It throws
// DataError if the samples do not fit the bins, channels and times. An existing file is replaced
// only once the new one is whole.
void write_erpset(const Erpset& erpset, const std::filesystem::path& path);

}  // namespace erpmeter
