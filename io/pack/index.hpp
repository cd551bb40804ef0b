// All that a pack holds besides its tensor.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "base/os/path.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::io::pack {

inline constexpr std::size_t flags_per_bin = std::tuple_size_v<decltype(Bin::flagged_trials)>;

struct Index {
  Erpset pattern;  // the times, labels and units
  bool is_float32 = false;
  std::vector<std::string> sources;
  std::vector<std::string> names;
  // Each is [file][bin], and the flags are a third axis.
  std::vector<double> accepted;
  std::vector<double> rejected;
  std::vector<double> invalid;
  std::vector<double> flagged;
  std::vector<int> counts_per_10_uv;

  [[nodiscard]] std::size_t files() const { return sources.size(); }
  [[nodiscard]] std::size_t sample_bytes() const {
    return is_float32 ? sizeof(float) : sizeof(double);
  }
  [[nodiscard]] std::size_t bytes_per_file() const {
    return pattern.bins.size() * pattern.channels.size() * pattern.axis.times_ms.size() *
           sample_bytes();
  }

  void add(const Erpset& erpset) {
    sources.push_back(utf8(erpset.path));
    names.push_back(erpset.name);
    for (const Bin& bin : erpset.bins) {
      accepted.push_back(bin.accepted_trials);
      rejected.push_back(bin.rejected_trials);
      invalid.push_back(bin.invalid_trials);
      flagged.insert(flagged.end(), bin.flagged_trials.begin(), bin.flagged_trials.end());
      counts_per_10_uv.push_back(bin.counts_per_10_uv);
    }
  }

  // Without samples.
  [[nodiscard]] Erpset describe(std::size_t file) const {
    Erpset erpset = pattern;
    erpset.path = path_of(sources[file]);
    erpset.name = names[file];
    std::size_t place = file * erpset.bins.size();
    for (Bin& bin : erpset.bins) {
      bin.accepted_trials = accepted[place];
      bin.rejected_trials = rejected[place];
      bin.invalid_trials = invalid[place];
      std::copy_n(&flagged[place * flags_per_bin], flags_per_bin, bin.flagged_trials.begin());
      bin.counts_per_10_uv = counts_per_10_uv[place++];
    }
    return erpset;
  }
};

}  // namespace erpmeter::io::pack
