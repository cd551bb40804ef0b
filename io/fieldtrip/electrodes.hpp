// The positions in a FieldTrip structure's elec.
#pragma once

#include "erpmeter/erpset.hpp"
#include "io/mat/array.hpp"

namespace erpmeter::io {

// If they cannot be used, that is only a warning.
void read_elec(const mat::Struct& timelock, Erpset& erpset);

}  // namespace erpmeter::io
