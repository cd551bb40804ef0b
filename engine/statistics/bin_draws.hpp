// The scores of one person's bin when its epochs are drawn or split at random.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "engine/epochs/binning.hpp"
#include "engine/resampling/bootstrap.hpp"
#include "engine/resampling/trials.hpp"
#include "engine/scoring/scorer.hpp"

namespace erpmeter::engine {

// What the bins of one group of requests share. It must not outlive its arguments.
class GroupDraws {
 public:
  // `average` is that of the epochs, and `scores` are its own.
  GroupDraws(const Executor& executor, const Scorer& scorer, std::size_t group,
             const BinnedEpochs& epochs, const Erpset& average, const ErpsetScores& scores,
             Warnings& warnings);

  [[nodiscard]] const Preparation& prepared() const { return prepared_; }
  // Whether the measure's score is a sum of what each epoch adds to it.
  [[nodiscard]] bool is_additive(std::size_t measure) const;

  // It must not outlive the group.
  class Bin {
   public:
    // `bin` is a place among the selected ones.
    Bin(const GroupDraws& group, std::size_t bin);

    [[nodiscard]] std::size_t fewest_epochs() const;  // among the bins that it comes from
    // A person's localizer is found again in each draw.
    [[nodiscard]] DrawnScores drawn(const Deal& deal) const;
    // For each bin that it comes from, [measure][channel][epoch]: what an epoch adds to an additive
    // score, apart from a constant.
    [[nodiscard]] std::map<std::size_t, Buffer<double>> shares_of_epochs() const;

   private:
    [[nodiscard]] DrawnScores in_own_windows(DrawnScores in_all, DrawnScores peaks) const;

    const GroupDraws& group_;
    // With windows of the person's own, the plan has a measure for each that may be needed.
    std::shared_ptr<const CompiledPlan> plan_;
    std::vector<int> window_of_channel_;
    std::map<double, int> window_of_peak_;
    std::shared_ptr<const Resampling> resampling_;
  };

 private:
  const Executor& executor_;
  const BinnedEpochs& epochs_;
  const RequestScores& first_scores_;
  Preparation prepared_;
  std::shared_ptr<const CompiledPlan> plan_;
  std::shared_ptr<const CompiledPlan> peak_search_;  // of a person's localizer
  std::shared_ptr<const Resampling> collapsed_;
};

}  // namespace erpmeter::engine
