// From a pack's HDF5 structure to its index.
#pragma once

#include <filesystem>
#include <string_view>

#include "io/pack/index.hpp"

namespace erpmeter::io::pack {

// `file` is the bytes at that path. Every size and range in the result fits the others, and them.
Index read_index(const std::filesystem::path& path, std::string_view file);

}  // namespace erpmeter::io::pack
