// The waves that a point-wise test is about: each person's bin, contrast or bins, less baselines.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/plan/placement.hpp"
#include "engine/statistics/study_design.hpp"

namespace erpmeter::engine {

// It must not outlive the study, which has one part. That one's measure has the window.
class TestedWaves {
 public:
  // Refuses a design that has no point-wise test.
  TestedWaves(const GroupTensors& study, const StudyDesign& design);

  [[nodiscard]] const GroupPart& part() const { return part_; }
  [[nodiscard]] const Topic& topic() const { return topic_; }  // at the first channel
  [[nodiscard]] const std::vector<ScoredChannel>& channels() const {
    return part_.descriptions[0].channels;
  }
  [[nodiscard]] std::span<const double> epoch_ms() const { return study_.first().axis.times_ms; }
  [[nodiscard]] std::size_t first_sample() const { return placement_.window.points.first; }
  [[nodiscard]] std::span<const double> window_ms() const;

  // People are counted group by group.
  [[nodiscard]] std::size_t people() const { return files_.size(); }
  [[nodiscard]] const std::vector<std::size_t>& group_sizes() const { return group_sizes_; }
  // Of each person: several only if bins are compared by F.
  [[nodiscard]] std::size_t waves() const;

  // Both write a whole epoch.
  void write_bin(std::size_t person, std::size_t bin, std::size_t channel, double* epoch) const;
  void write_wave(std::size_t person, std::size_t wave, std::size_t channel, double* epoch) const;

  // The largest sample that goes into the person's window. It refuses one that is missing.
  [[nodiscard]] double checked_size(std::size_t person, std::size_t channel) const;

 private:
  const GroupTensors& study_;
  const GroupPart& part_;
  Placement placement_;
  Topic topic_;
  std::vector<std::size_t> files_;
  std::vector<std::size_t> group_sizes_;
};

}  // namespace erpmeter::engine
