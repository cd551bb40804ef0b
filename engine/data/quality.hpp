// Keeping an ERPset's data quality true of its waveforms.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// For each bin or channel, the place from 0 that it had. A new one had none.
using FormerPlaces = std::vector<std::optional<std::size_t>>;

[[nodiscard]] bool has_quality(const Erpset& erpset);

// The measures keep their names, but lose their values.
void empty_quality(Erpset& erpset);

// Data quality describes the first bins and channels, as others may have been added since. It is
// emptied if those that it describes are no longer the first. No places mean no change.
void move_quality(Erpset& erpset, const FormerPlaces& bins, const FormerPlaces& channels);

}  // namespace erpmeter::engine
