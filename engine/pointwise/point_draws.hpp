// Goes through the draws of a point-wise test, and keeps just one number of each.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/pointwise/map_store.hpp"
#include "engine/pointwise/point_resampling.hpp"

namespace erpmeter::engine {

// What is kept of a draw.
struct DrawReduction {
  // Gives each thread its own. Without it, the most extreme statistic is kept.
  std::function<std::function<double(const PointMap&)>()> make_reducer{};
  double threshold = 0;  // if above 0, the reducer needs only the strips that go beyond it
};

class PointDraws {
 public:
  // It keeps the points and the executor by reference.
  PointDraws(const Executor& executor, const PointResampling& points, DrawReduction reduction,
             std::uint64_t wanted_draws, std::uint64_t seed);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] bool is_exact() const { return draws_.arrangements != 0; }

  // Its first map is that of the data, with every strip.
  [[nodiscard]] MapStore unshuffled() const;

  // For each score, the share of draws whose kept value reaches it. The ranks of a cluster job
  // share the draws, and only the leader's result counts.
  using Progress = std::function<void(std::uint64_t done, std::uint64_t total)>;
  [[nodiscard]] std::vector<double> p_values(std::span<const double> scores,
                                             const Progress& on_progress) const;

 private:
  void for_each_kept(const std::function<void(std::span<const double> kept)>& use) const;

  const Executor& executor_;
  const PointResampling& points_;
  DrawReduction reduction_;
  lanes::Draws draws_;
  std::uint64_t count_;
  Executor::PreparedPoints prepared_;
};

}  // namespace erpmeter::engine
