// Scores as arrays, for callers to whom a table's rows would cost more than the measuring.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/buffer.hpp"
#include "erpmeter/scores.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter {

// The scores of a run, without their waveforms. Each array is made on request, as
// [request][file][bin][channel].
class ScoreArrays {
 public:
  virtual ~ScoreArrays() = default;

  // The four sizes, or only the total if requests or files differ in their bins or channels.
  [[nodiscard]] virtual std::vector<std::size_t> shape() const = 0;
  // The array of the column "value", or of a number that the analysis adds to the tidy table. Any
  // other name gives nothing.
  [[nodiscard]] virtual std::optional<Buffer<double>> numbers(std::string_view column) const = 0;
  // The status of each value.
  [[nodiscard]] virtual Buffer<Status> statuses() const = 0;
  // The names of the columns of table(), without making it.
  [[nodiscard]] virtual std::vector<std::string> column_names() const = 0;
  // The tidy table, with its rows in their usual order.
  [[nodiscard]] virtual Table table() const = 0;
  // For each place in an array, its row of table().
  [[nodiscard]] virtual std::vector<std::size_t> rows() const = 0;
};

}  // namespace erpmeter
