// Perrin's spherical splines. Each function gives a row for each wanted place, with the weight of
// each known one. Only their directions count.
#pragma once

#include <vector>

#include "engine/data/matrix.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// For repairing channels, as EEGLAB's eeg_interp has them.
Matrix interpolation_weights(const std::vector<Position>& known,
                             const std::vector<Position>& wanted);

// For maps, which pass through the known values. Those that share a place are averaged.
Matrix map_weights(const std::vector<Position>& known, const std::vector<Position>& wanted);

}  // namespace erpmeter::engine
