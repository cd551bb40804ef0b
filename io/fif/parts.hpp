// The files of a split FIF recording refer to their neighbours.
#pragma once

#include <cstdint>
#include <filesystem>

#include "io/fif/tree.hpp"

namespace erpmeter::io::fif {

enum class Neighbour : std::uint8_t { previous = 1, next = 2 };

// Null if it has none.
const Node* reference_to(Neighbour neighbour, const Node& root);

// The file that a reference means, which may not exist.
std::filesystem::path path_in(const Node& reference, const std::filesystem::path& own);

}  // namespace erpmeter::io::fif
