// A resampling: its inputs, how their weights are drawn, and how scores become a statistic.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "engine/run/executor.hpp"
#include "engine/run/ranks.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

// Adds one draw's waveforms, [channel][sample], to `sums`.
using WaveAdder = std::function<void(const double* weights, double* sums)>;

struct Resampling {
  std::size_t channels = 0;
  // A channel's statistic is the sum of its consecutive waves' scores, with these signs.
  std::vector<double> signs{1};
  lanes::Shuffle shuffle = lanes::Shuffle::signs;
  std::vector<lanes::Stratum> strata;

  lanes::Mixture shape;  // without its pointers
  Buffer<double> features;
  Buffer<double> offsets;
  WaveAdder add_waves;  // instead of those two, where the waves are not linear in the weights

  [[nodiscard]] lanes::Mixture mixture(int first_series, int series) const;
  [[nodiscard]] Fingerprint fingerprint() const;
  // All arrangements if there are no more than `most`, or else random ones.
  [[nodiscard]] lanes::Draws draws(std::uint64_t most, std::uint64_t seed) const;
  // Its one arrangement is the data as they are.
  [[nodiscard]] lanes::Draws unshuffled() const;
};

inline std::size_t in_whole_tiles(std::size_t draws) {
  return (draws + Executor::draw_multiple - 1) / Executor::draw_multiple * Executor::draw_multiple;
}

inline constexpr std::uint64_t most_draws = 10'000'000'000;

void validate_draws(std::uint64_t draws, std::uint64_t fewest);

// Random draws need not include the data's own arrangement, so it is added to them.
inline double permutation_p(std::uint64_t as_extreme, std::uint64_t draws, bool is_exact) {
  const std::uint64_t own = is_exact ? 0 : 1;
  return static_cast<double>(own + as_extreme) / static_cast<double>(own + draws);
}

// It counts the arrangements, and gives 0 for a bootstrap or for more than most_draws.
lanes::Stratum make_stratum(lanes::Shuffle shuffle, std::size_t inputs, std::size_t chosen,
                            std::size_t stream);

// Measures a resampling's draws. It may be used from several threads.
class DrawScorer {
 public:
  // With more than `most_feature_bytes`, each batch is a long one, and goes through the channels in
  // blocks of that size: features that lie on disk are then read once for all its draws.
  DrawScorer(const Executor& executor, const CompiledPlan& plan, const Resampling& resampling,
             std::uint64_t total_draws, std::size_t most_feature_bytes = SIZE_MAX);

  [[nodiscard]] std::size_t draws_per_batch() const;
  [[nodiscard]] std::size_t batches_at_once() const { return blocks_.size() > 1 ? 1 : SIZE_MAX; }
  // As [measure][channel][wave][draw], with the draws padded to Executor::draw_multiple.
  [[nodiscard]] Scores score(const lanes::Draws& draws, std::uint64_t first,
                             std::size_t count) const;
  // As [measure][channel][draw].
  [[nodiscard]] Buffer<double> statistics_of(const Scores& scores, std::size_t count) const;

 private:
  void score_directly(const lanes::Draws& draws, std::uint64_t first, std::size_t count,
                      Scores& scores) const;
  void score_in_blocks(const lanes::Draws& draws, std::uint64_t first, std::size_t count,
                       Scores& scores) const;

  const Executor& executor_;
  const CompiledPlan& plan_;
  const Resampling& resampling_;
  std::vector<Executor::PreparedMixture> blocks_;
};

struct DrawObserver {
  // Gets the draws in order, a batch at a time. The statistics are [measure][channel][draw].
  std::function<void(std::uint64_t first, std::size_t count, std::uint64_t total,
                     std::span<const double> statistics)>
      see;
  bool wants_statistics = true;  // otherwise it gets none, and ranks send only their counts
};

}  // namespace erpmeter::engine
