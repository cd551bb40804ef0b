// Expressions on whole waveforms.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "engine/equations/syntax.hpp"

namespace erpmeter::engine {

// All the samples of a bin, or of a channel.
using Slice = std::vector<double>;

struct Operand {
  Slice samples;
  double trials = 0;
};

// Each operand must have `size` samples. Warns if the equation itself makes a NaN or infinity.
Slice evaluate(const Statement& statement, std::size_t size,
               const std::function<Operand(const Mention&)>& fetch,
               std::vector<std::string>& warnings);

// The mention's place from 0. A target may also be the one after the last.
std::size_t index_of(const Statement& statement, const Mention& mention, std::size_t count,
                     bool is_target = false);

}  // namespace erpmeter::engine
