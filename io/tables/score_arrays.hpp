// Makes arrays, or the tidy table, from scores that a run has kept.
#pragma once

#include <functional>
#include <memory>

#include "erpmeter/arrays.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::io {

// Every file has the first one's numbers of bins and channels. The functions own what they need.
struct KeptScores {
  Plan plan;
  ExtraColumns extras;
  std::size_t files = 0;
  // The values are wanted so often that they have a quick way.
  std::function<void(std::size_t request, std::size_t file, double* values)> copy_values;
  std::function<void(std::size_t file, const std::function<void(const ScoreRows&)>& use)> with_rows;
};

std::shared_ptr<const ScoreArrays> as_arrays(KeptScores scores);

// For scores that are whole, but for channels that are the same as the first file's.
std::shared_ptr<const ScoreArrays> as_arrays(const Plan& plan, std::vector<ErpsetScores> files);

}  // namespace erpmeter::io
