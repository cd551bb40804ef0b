// The files of a split FIF recording refer to their neighbours.
#pragma once

#include <cstdint>
#include <filesystem>

#include "io/fif/tree.hpp"

namespace erpmeter::io::fif {

enum class Neighbour : std::uint8_t { previous = 1, next = 2 };

// Null if it has none.
const Node* reference_to(Neighbour neighbour, const Node& root);

// The file in which the one at `own` goes on, which may not exist. Empty if it is the last.
std::filesystem::path next_part(const Node& root, const std::filesystem::path& own);

}  // namespace erpmeter::io::fif
