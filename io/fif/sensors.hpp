// A FIF file's channels, and the way from their stored numbers to what MNE would show.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "io/fif/tree.hpp"
#include "io/input_file.hpp"

namespace erpmeter::io::fif {

// When MNE applies the projections as it reads: to raw data, to averages, and to epochs.
enum class Projecting : std::uint8_t { never, unless_all_active, always };

bool are_all_active(const std::vector<const Node*>& projections);

// The items of a list that is joined by colons.
std::vector<std::string> names_in(const std::string& list);

class Sensors {
 public:
  Sensors(const Node& info, Projecting projecting, Detail detail);

  [[nodiscard]] const std::vector<Channel>& channels() const { return channels_; }
  // With the channels, and a warning of bad ones.
  [[nodiscard]] Erpset description() const;

  // From a number in a buffer of raw data to the channel's unit.
  [[nodiscard]] double raw_scale(std::size_t channel) const {
    return ranges_[channel] * calibrations_[channel] * scales_[channel];
  }

  // Calibrates, projects and converts the units of [channel][sample].
  void convert(std::span<double> waveforms) const;

 private:
  void add_channel(std::string_view record);
  void add_projection(const Node& item);
  [[nodiscard]] std::vector<std::string> labels_in(const std::string& list) const;

  std::vector<Channel> channels_;
  std::vector<double> ranges_;        // a further factor of raw data
  std::vector<double> calibrations_;  // to SI units
  std::vector<double> scales_;        // from those
  std::vector<std::string> bad_labels_;
  std::map<std::string, std::string> long_names_;  // by the shortened ones, which lists hold
  std::vector<std::vector<double>> removed_;       // orthonormal patterns over the channels
};

}  // namespace erpmeter::io::fif
