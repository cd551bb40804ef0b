// The last bytes of a pack: a checksum of its description. It lies outside the HDF5 structure, so
// that it can be checked before that is parsed.
#pragma once

#include <string>
#include <string_view>

#include "io/pack/index.hpp"

namespace erpmeter::io::pack {

// It covers all of the file but the waveforms and their checksums, which vouch for each other.
std::string seal_for(std::string_view file, const Index& index);

// Whether the file ends with a seal. It refuses one that does not fit its seal.
bool is_sealed(std::string_view file);

}  // namespace erpmeter::io::pack
