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

// It holds no waveforms. Each array is made on request, as [request][file][bin][channel].
class ScoreArrays {
 public:
  virtual ~ScoreArrays() = default;

  // The four sizes, or only the total if requests or files differ in their bins or channels.
  [[nodiscard]] virtual std::vector<std::size_t> shape() const = 0;
  // For the column "value", and the numbers that the analysis adds to the tidy table. Nothing for
  // any other.
  [[nodiscard]] virtual std::optional<Buffer<double>> numbers(std::string_view column) const = 0;
  // One for each value.
  [[nodiscard]] virtual Buffer<Status> statuses() const = 0;
  // Those of table(), without making it.
  [[nodiscard]] virtual std::vector<std::string> column_names() const = 0;
  // All columns, with the rows in the table's own order.
  [[nodiscard]] virtual Table table() const = 0;
  // For each place in an array, its row of that table.
  [[nodiscard]] virtual std::vector<std::size_t> rows() const = 0;
};

}  // namespace erpmeter
