// The bins and channels that equations name, by number or by label.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "engine/equations/syntax.hpp"
#include "erpmeter/transform.hpp"

namespace erpmeter::engine {

[[nodiscard]] bool has_labels(const Statement& statement);

// The statement with a number for each label, given the labels that there are when it runs.
Statement numbered(Statement statement, const std::vector<std::string>& bins,
                   const std::vector<std::string>& channels);

// The lowest numbers, from 1, by which existing bins and channels are named. From there on, files
// that differ in their order get different results.
struct Numbering {
  static constexpr int none = std::numeric_limits<int>::max();
  int bin = none;
  int channel = none;
};

// Its files of equations must have been read.
void add_numbering(const Transform& transform, Numbering& numbering);

}  // namespace erpmeter::engine
