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

void reorder(BinnedEpochs& epochs, const Orders& orders);

// What EpochChoice::epochs asks for.
struct Subset {
  enum class Kind : std::uint8_t { all, listed, odd, even, random };
  Kind kind = Kind::all;
  int count = 0;  // of a random one
};

Subset parse_subset(std::string_view typed);

// The checks that need no data.
void validate(const EpochChoice& choice);

BinnedEpochs bin_epochs(Dataset dataset, const EpochChoice& choice);

}  // namespace erpmeter::engine
