// The tagged elements of which a MAT file is made. Every length is checked here, and only here.
#pragma once

#include <span>
#include <string_view>

#include "io/mat/format.hpp"

namespace erpmeter::io::mat {

struct Element {
  Type type;
  std::string_view data;
};

// Removes the first element from `bytes`.
Element take_element(std::string_view& bytes);

// Rewrites the first element of a big-endian file as little-endian, and returns its size.
std::size_t swap_element(std::span<char> bytes, int depth = 0);

// The size of one item; 1 for the types that are not numbers or text.
std::size_t item_bytes(Type type);

[[noreturn]] void refuse_damaged(std::string_view fault);

}  // namespace erpmeter::io::mat
