#include "engine/resampling/permutation.hpp"

#include <algorithm>
#include <cmath>

#include "engine/resampling/draw_batches.hpp"
#include "engine/resampling/least_p.hpp"

namespace erpmeter::engine {
namespace {

struct Counts {
  std::uint64_t scored = 0;
  std::uint64_t extreme = 0;
  std::uint64_t extreme_anywhere = 0;  // in any channel

  void add(const Counts& more) {
    scored += more.scored;
    extreme += more.extreme;
    extreme_anywhere += more.extreme_anywhere;
  }
};

struct Batch {
  Buffer<double> statistics;   // [measure][channel][draw]
  std::vector<Counts> counts;  // [measure][channel]
};

ERPMETER_SENDABLE(Counts, scored, extreme, extreme_anywhere)
ERPMETER_SENDABLE(Batch, statistics, counts)

class Permuter {
 public:
  Permuter(const DrawScorer& scorer, const Resampling& resampling, std::span<const Tail> tails)
      : scorer_(scorer),
        resampling_(resampling),
        tails_(tails),
        cells_(tails.size() * resampling.channels) {}

  // The data go through the same arithmetic as the draws, so that their own arrangement counts.
  std::vector<PermutationOutcome> observe_data() {
    const Scores scores = scorer_.score(resampling_.unshuffled(), 0, 1);
    const Buffer<double> statistics = scorer_.statistics_of(scores, 1);
    const std::size_t waves = resampling_.signs.size();
    std::vector<PermutationOutcome> outcomes(cells_);
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      double size = 0;
      for (std::size_t wave = cell * waves; wave < (cell + 1) * waves; ++wave) {
        size = std::max(size, std::abs(scores.values[wave * Executor::draw_multiple]));
        outcomes[cell].status =
            std::max(outcomes[cell].status, scores.statuses[wave * Executor::draw_multiple]);
      }
      outcomes[cell].estimate = statistics[cell];
      // The slack follows the scores, whose rounding a small difference of them inherits.
      const Tail tail = tails_[cell / resampling_.channels];
      observed_.push_back({extremity(statistics[cell], tail), 1e-12 * size, tail});
    }
    return outcomes;
  }

  [[nodiscard]] std::span<const ObservedCell> observed() const { return observed_; }

  [[nodiscard]] Batch run_batch(const lanes::Draws& draws, std::uint64_t first,
                                std::size_t count) const {
    Batch batch{scorer_.statistics_of(scorer_.score(draws, first, count), count),
                std::vector<Counts>(cells_)};
    for (std::size_t m = 0; m < tails_.size(); ++m) count_extremes(m, count, batch);
    return batch;
  }

 private:
  void count_extremes(std::size_t measure, std::size_t draws, Batch& batch) const {
    const Tail tail = tails_[measure];
    const std::size_t first_cell = measure * resampling_.channels;
    const std::size_t end_cell = first_cell + resampling_.channels;
    std::vector<double> most_extreme(draws, -lanes::infinity);
    for (std::size_t cell = first_cell; cell < end_cell; ++cell) {
      const double* statistics = batch.statistics.data() + cell * draws;
      // In this order of arguments, max passes over a NaN.
      for (std::size_t d = 0; d < draws; ++d)
        most_extreme[d] = std::max(most_extreme[d], extremity(statistics[d], tail));
    }
    for (std::size_t cell = first_cell; cell < end_cell; ++cell) {
      const double* statistics = batch.statistics.data() + cell * draws;
      const double threshold = observed_[cell].extremity - observed_[cell].slack;
      Counts counts;
      for (std::size_t d = 0; d < draws; ++d) {
        const std::uint64_t scored = std::isnan(statistics[d]) ? 0 : 1;
        counts.scored += scored;
        counts.extreme += extremity(statistics[d], tail) >= threshold ? 1 : 0;
        counts.extreme_anywhere += most_extreme[d] >= threshold ? scored : 0;
      }
      batch.counts[cell] = counts;
    }
  }

  const DrawScorer& scorer_;
  const Resampling& resampling_;
  std::span<const Tail> tails_;
  std::size_t cells_;
  std::vector<ObservedCell> observed_;
};

using BatchUser = std::function<void(std::uint64_t first, std::size_t count, const Batch& batch)>;

void set_p_values(std::span<const Counts> totals, PermutationRun& run) {
  for (std::size_t cell = 0; cell < totals.size(); ++cell) {
    PermutationOutcome& outcome = run.outcomes[cell];
    const auto share = [&](std::uint64_t count) {
      if (std::isnan(outcome.estimate) || totals[cell].scored == 0) return lanes::not_a_number;
      return permutation_p(count, totals[cell].scored, run.is_exact);
    };
    outcome.p_min_p = outcome.p = share(totals[cell].extreme);
    outcome.p_corrected = share(totals[cell].extreme_anywhere);
    outcome.unscored = run.draws - totals[cell].scored;
  }
}

}  // namespace

PermutationRun run_permutation(const Executor& executor, const CompiledPlan& plan,
                               const Resampling& resampling, std::span<const Tail> tails,
                               std::uint64_t wanted_draws, std::uint64_t seed,
                               const DrawObserver& observer) {
  const lanes::Draws draws = resampling.draws(wanted_draws, seed);
  const bool is_exact = draws.arrangements != 0;
  const std::uint64_t total = is_exact ? draws.arrangements : wanted_draws;
  const DrawScorer scorer(executor, plan, resampling, total, executor.memory_bytes() / 4);
  Permuter permuter(scorer, resampling, tails);
  PermutationRun run{total, is_exact, permuter.observe_data()};

  // The least p needs every statistic. Where those are too many, it gets fewer draws of its own.
  const std::size_t channels = resampling.channels;
  const std::uint64_t ranked_draws =
      std::min(total, RankedDraws::most_draws_for(run.outcomes.size()));
  const bool ranks_these = channels > 1 && ranked_draws == total;
  std::optional<RankedDraws> ranked;
  if (channels > 1 && !is_helper())
    ranked.emplace(executor, permuter.observed(), ranked_draws, is_exact && ranks_these);

  std::vector<Counts> totals(run.outcomes.size());
  const auto run_draws = [&](const lanes::Draws& which, std::uint64_t how_many,
                             bool keeps_statistics, const BatchUser& use) {
    const auto reduce = [&](std::uint64_t first, std::size_t count) {
      Batch batch = permuter.run_batch(which, first, count);
      if (!keeps_statistics) batch.statistics.clear();
      return batch;
    };
    for_each_batch(executor,
                   {how_many, scorer.draws_per_batch(), resampling.fingerprint().add({seed}),
                    scorer.batches_at_once()},
                   reduce, use);
  };
  run_draws(draws, total, observer.wants_statistics || ranks_these,
            [&](std::uint64_t first, std::size_t count, const Batch& batch) {
              for (std::size_t cell = 0; cell < totals.size(); ++cell)
                totals[cell].add(batch.counts[cell]);
              if (ranks_these) ranked->add(batch.statistics);
              observer.see(first, count, total, batch.statistics);
            });
  if (channels > 1 && !ranks_these) {
    run_draws(
        resampling.draws(0, seed), ranked_draws, true,
        [&](std::uint64_t, std::size_t, const Batch& batch) { ranked->add(batch.statistics); });
  }

  set_p_values(totals, run);
  for (std::size_t first = 0; ranked && first < totals.size(); first += channels) {
    const std::vector<double> corrected = ranked->corrected_p(first, channels);
    // Unscored draws could bring it below the p that it corrects. In this order, max keeps a NaN.
    for (std::size_t i = 0; i < channels; ++i)
      run.outcomes[first + i].p_min_p = std::max(run.outcomes[first + i].p, corrected[i]);
  }
  return run;
}

}  // namespace erpmeter::engine
