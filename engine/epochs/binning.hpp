// Which epochs go into each bin.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/data/dataset.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::engine {

// Its description has the bins, with their trial counts.
struct BinnedEpochs : Dataset {
  std::vector<std::vector<std::size_t>> kept;  // of each bin, in order
};

// The checks that need no data.
void validate(const EpochChoice& choice);

BinnedEpochs bin_epochs(Dataset dataset, const EpochChoice& choice);

// The choice in the words of a paper.
std::string epoch_methods(const EpochChoice& choice);

}  // namespace erpmeter::engine
