// Resamplings of one person's epochs. Transforms act as if on each draw's averages.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/epochs/binning.hpp"
#include "engine/resampling/deal.hpp"
#include "engine/scoring/preparation.hpp"

namespace erpmeter::engine {

// Draws each bin's epochs with replacement. `bin` is a place among the selected ones.
Resampling bootstrap_resampling(const Executor& executor, const BinnedEpochs& epochs,
                                const Preparation& prepared, const CompiledPlan& plan,
                                std::size_t bin);

// Likewise for one wave: the weighted sum of the selected bins, averaged over the channels.
Resampling collapsed_resampling(const Executor& executor, const BinnedEpochs& epochs,
                                const Preparation& prepared, const CompiledPlan& plan,
                                const std::vector<double>& weight_of_bin);

// Shuffles the epochs of the two bins behind the selected one, keeping their counts.
Resampling label_shuffle_resampling(const Executor& executor, const BinnedEpochs& epochs,
                                    const Preparation& prepared, const CompiledPlan& plan);

// The mean of several people's waves, each shuffled independently.
Resampling grand_average_resampling(std::vector<Resampling> people);

}  // namespace erpmeter::engine
