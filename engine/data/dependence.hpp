#pragma once

#include <cstddef>
#include <optional>

#include "engine/data/tensor.hpp"

namespace erpmeter::engine {

// The place of a bin whose waves are a weighted sum of those before it, as a difference wave's are.
std::optional<std::size_t> dependent_bin_in(const Tensor& tensor, std::size_t file);

}  // namespace erpmeter::engine
