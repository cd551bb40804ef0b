// The averages that a group analysis scores without storing them, made again to be looked at.
#pragma once

#include <optional>
#include <vector>

#include "engine/statistics/study_design.hpp"
#include "report/page/review.hpp"

namespace erpmeter::report {

class GroupAverages {
 public:
  GroupAverages(const engine::Executor& executor, const engine::GroupTensors& study,
                const engine::StudyDesign& design);

  [[nodiscard]] PageRow describe(std::size_t group, std::optional<std::size_t> left_out) const;
  [[nodiscard]] engine::Measurement measure(std::size_t group,
                                            std::optional<std::size_t> left_out) const;

 private:
  // One bin of one group.
  struct Pool {
    std::vector<std::size_t> files;
    std::vector<double> total;  // [channel][sample]
    double trials = 0;
  };

  static engine::SelectedBin average(const engine::GroupPart& part, std::size_t bin,
                                     const Pool& pool, std::optional<std::size_t> left_out,
                                     double* destination);

  const engine::Executor& executor_;
  const engine::GroupTensors& study_;
  const engine::StudyDesign& design_;
  std::vector<std::vector<Pool>> pools_;  // [part][group × bin]
};

}  // namespace erpmeter::report
