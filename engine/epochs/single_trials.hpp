// Scores of single epochs.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/epochs/binning.hpp"
#include "engine/scoring/scorer.hpp"

namespace erpmeter::engine {

// It has only the bins that keep the epoch.
struct TrialMeasurement : Measurement {
  std::size_t epoch = 0;
};

// Leaves out the epochs that no selected bin keeps.
std::vector<TrialMeasurement> score_trials(const Scorer& scorer, const BinnedEpochs& epochs,
                                           const ErpsetScores& average);

}  // namespace erpmeter::engine
