// Spherical splines, as EEGLAB's eeg_interp has them.
#pragma once

#include <vector>

#include "engine/data/matrix.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// A row for each wanted place, with the weight of each known one. Only their directions count.
Matrix interpolation_weights(const std::vector<Position>& known,
                             const std::vector<Position>& wanted);

}  // namespace erpmeter::engine
