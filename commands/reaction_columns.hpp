// The reaction times of epochs, as the last columns beside their scores.
#pragma once

#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/dataset.hpp"
#include "erpmeter/study.hpp"
#include "io/tables/cells.hpp"

namespace erpmeter::command {

// Series of one name share a column, whatever their bins.
class ReactionColumns {
 public:
  ReactionColumns() = default;
  // Those of the first input. A table that is appended to gains none.
  ReactionColumns(const engine::Dataset& first, const Output& output, const Caller& caller);

  [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }
  void warn_of_others(const engine::Dataset& dataset, Warnings& warnings) const;

  // Adds a value for each column, which is NaN where the epoch has none.
  void add_values(const std::vector<engine::ReactionTimes>& reactions, std::size_t epoch, int bin,
                  std::vector<io::Cell>& row) const;

 private:
  std::vector<std::string> names_;
  std::vector<std::string> titles_;
  bool is_wanted_ = false;
};

}  // namespace erpmeter::command
