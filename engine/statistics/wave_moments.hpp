// The mean of a group's waves, and the bands around it. People come one at a time, so that a study
// of any size takes the memory of a few.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/moments.hpp"
#include "base/names.hpp"

namespace erpmeter::engine {

enum class Band : std::uint8_t { none, sem, ci, within };
inline constexpr Names<Band, 4> band_names{"band", {"none", "sem", "ci", "within"}};

// For each condition, its samples as [channel][sample]; none if the person lacks it.
using PersonWaves = std::vector<std::vector<double>>;

class WaveMoments {
 public:
  // A within-person band compares the first so many conditions.
  WaveMoments(Band band, std::size_t compared) : band_(band), compared_(compared) {}

  void add(const PersonWaves& person);

  [[nodiscard]] std::size_t people(std::size_t condition) const;
  [[nodiscard]] std::vector<double> means(std::size_t condition) const;
  // From the mean to either edge of the band. None if fewer than two people go into it.
  [[nodiscard]] std::vector<double> half_widths(std::size_t condition) const;

 private:
  Band band_;
  std::size_t compared_;
  std::vector<std::vector<Moments>> plain_;
  std::vector<std::vector<Moments>> centred_;  // on the mean of each person who has them all
};

}  // namespace erpmeter::engine
