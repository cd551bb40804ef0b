// Makes arrays, or the tidy table, from scores that a run has kept.
#pragma once

#include <functional>
#include <memory>

#include "erpmeter/arrays.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::io {

// The functions own what they need.
struct KeptScores {
  Plan plan;
  ExtraColumns extras;
  std::size_t files = 0;
  // The values are wanted so often that they have a quick way.
  std::function<void(std::size_t request, std::size_t file, double* values)> copy_values;
  std::function<void(std::size_t file, const std::function<void(const ScoreRows&)>& use)> with_rows;
  // Only where files differ in their bins or channels.
  std::function<std::size_t(std::size_t request, std::size_t file)> count_of{};
};

std::shared_ptr<const ScoreArrays> as_arrays(KeptScores scores);

// For scores that are whole, but for channels that are the same as the first file's. Each file
// has a group, or none has.
std::shared_ptr<const ScoreArrays> as_arrays(const Plan& plan, std::vector<ErpsetScores> files,
                                             bool may_differ, std::vector<std::string> groups);

}  // namespace erpmeter::io
