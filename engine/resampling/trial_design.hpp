// The designs that resample one person's epochs. Transforms act as if on each draw's averages.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/epochs/binning.hpp"
#include "engine/resampling/design.hpp"
#include "engine/scoring/pass.hpp"

namespace erpmeter::engine {

// Draws each bin's epochs with replacement. `bin` is a place among the pass's selected bins.
Design bootstrap_design(const Executor& executor, const BinnedEpochs& epochs, const Pass& pass,
                        std::size_t bin);

// Shuffles the epochs of the two bins behind the pass's one, keeping their counts.
Design label_shuffle_design(const Executor& executor, const BinnedEpochs& epochs, const Pass& pass);

// The mean of several people's waves, each shuffled independently.
Design grand_average_design(std::vector<Design> people);

}  // namespace erpmeter::engine
