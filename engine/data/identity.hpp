// Telling whether two inputs hold the same data. Samples count as floats, as a pack may have them.
#pragma once

#include <cstddef>

#include "engine/data/dataset.hpp"
#include "engine/data/erpset_view.hpp"

namespace erpmeter::engine {

// Of one waveform, so that it costs next to nothing. Inputs that differ rarely share it.
std::size_t quick_hash(ErpsetView view);
std::size_t quick_hash(const Dataset& dataset);

// Of all waveforms, in whatever order.
std::size_t whole_hash(ErpsetView view);

}  // namespace erpmeter::engine
