// What a dataset's events and rejection marks say about its epochs.
#pragma once

#include <cstddef>

#include "engine/data/dataset.hpp"
#include "io/mat/array.hpp"

namespace erpmeter::io {

// Fills in the epochs and, if ERPLAB assigned any, the bins.
void read_epochs(const mat::Struct& eeg, std::size_t count, engine::Dataset& dataset);

}  // namespace erpmeter::io
