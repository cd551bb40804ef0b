// The correction by the least p over channels, in which a noisy channel has no more say than a
// quiet one. A draw's p is its rank within the channel, so every draw's statistic must be kept.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/os/file.hpp"
#include "engine/run/executor.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::engine {

// The greater it is, the more it speaks against chance.
inline double extremity(double statistic, Tail tail) {
  if (tail == Tail::two) return std::abs(statistic);
  return tail == Tail::greater ? statistic : -statistic;
}

// The data in one cell, which is a measure at a channel.
struct ObservedCell {
  double extremity = 0;
  double slack = 0;  // a draw that falls short of another by no more than this ties with it
  Tail tail = Tail::two;
};

class RankedDraws {
 public:
  // How many draws are worth their room on disk.
  static std::uint64_t most_draws_for(std::size_t cells);

  // Exact draws include the data's own arrangement. It is added to any others.
  RankedDraws(const Executor& executor, std::span<const ObservedCell> cells, std::size_t draws,
              bool is_exact);

  // The next draws' statistics, as [cell][draw].
  void add(std::span<const double> statistics);

  // Once all are added: the corrected p of each cell of a family.
  [[nodiscard]] std::vector<double> corrected_p(std::size_t first_cell, std::size_t count) const;

 private:
  void copy_extremities(std::size_t cell, std::span<double> extremities) const;

  const Executor& executor_;
  std::span<const ObservedCell> cells_;
  std::size_t draws_;
  bool is_exact_;
  std::size_t draws_per_block_;
  std::size_t added_ = 0;
  Buffer<double> block_;             // [cell][draw], of the latest draws
  std::optional<os::File> earlier_;  // the blocks before it
};

}  // namespace erpmeter::engine
