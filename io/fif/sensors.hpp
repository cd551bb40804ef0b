// A FIF file's channels, and the way from their stored numbers to what MNE would show.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "io/fif/tree.hpp"

namespace erpmeter::io::fif {

class Sensors {
 public:
  // MNE applies the projections to epochs always, and to averages unless all are active already.
  Sensors(const Node& info, bool always_projects);

  [[nodiscard]] const std::vector<Channel>& channels() const { return channels_; }
  [[nodiscard]] const std::vector<std::string>& bad_labels() const { return bad_labels_; }

  // Calibrates, projects and converts the units of [channel][sample].
  void convert(std::span<double> waveforms) const;

 private:
  void add_channel(std::string_view record);
  void add_projection(const Node& item);
  [[nodiscard]] std::vector<std::string> labels_in(const std::string& list) const;

  std::vector<Channel> channels_;
  std::vector<double> calibrations_;  // to SI units
  std::vector<double> scales_;        // from those
  std::vector<std::string> bad_labels_;
  std::map<std::string, std::string> long_names_;  // by the shortened ones, which lists hold
  std::vector<std::vector<double>> removed_;       // orthonormal patterns over the channels
};

}  // namespace erpmeter::io::fif
