#include "engine/resampling/permutation.hpp"

#include <algorithm>
#include <cmath>

#include "engine/run/shared_in_order.hpp"

namespace erpmeter::engine {
namespace {

struct Counts {
  std::uint64_t scored = 0;
  std::uint64_t extreme = 0;
  std::uint64_t extreme_anywhere = 0;  // in any channel
};

struct Batch {
  std::size_t draws = 0;
  Buffer<double> statistics;   // [measure][channel][draw]
  std::vector<Counts> counts;  // [measure][channel]
};

ERPMETER_SENDABLE(Counts, scored, extreme, extreme_anywhere)
ERPMETER_SENDABLE(Batch, draws, statistics, counts)

double extremity(double statistic, Tail tail) {
  if (tail == Tail::two) return std::abs(statistic);
  return tail == Tail::greater ? statistic : -statistic;
}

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
      thresholds_.push_back(extremity(statistics[cell], tails_[cell / resampling_.channels]) -
                            1e-12 * size);
    }
    return outcomes;
  }

  [[nodiscard]] Batch run_batch(const lanes::Draws& draws, std::uint64_t first,
                                std::size_t count) const {
    Batch batch{count, scorer_.statistics_of(scorer_.score(draws, first, count), count),
                std::vector<Counts>(cells_)};
    for (std::size_t m = 0; m < tails_.size(); ++m) count_extremes(m, batch);
    return batch;
  }

 private:
  void count_extremes(std::size_t measure, Batch& batch) const {
    const Tail tail = tails_[measure];
    const std::size_t first_cell = measure * resampling_.channels;
    const std::size_t end_cell = first_cell + resampling_.channels;
    std::vector<double> most_extreme(batch.draws, -lanes::infinity);
    for (std::size_t cell = first_cell; cell < end_cell; ++cell) {
      const double* statistics = batch.statistics.data() + cell * batch.draws;
      // In this order of arguments, max passes over a NaN.
      for (std::size_t d = 0; d < batch.draws; ++d)
        most_extreme[d] = std::max(most_extreme[d], extremity(statistics[d], tail));
    }
    for (std::size_t cell = first_cell; cell < end_cell; ++cell) {
      const double* statistics = batch.statistics.data() + cell * batch.draws;
      const double threshold = thresholds_[cell];
      Counts counts;
      for (std::size_t d = 0; d < batch.draws; ++d) {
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
  std::vector<double> thresholds_;
};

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

  std::vector<Counts> totals(run.outcomes.size());
  const std::size_t step = scorer.draws_per_batch();
  share_in_order(
      executor, 0, (run.draws + step - 1) / step,
      resampling.fingerprint().add({step, run.draws, seed}),
      [&](std::size_t index) {
        Batch batch = permuter.run_batch(draws, index * step,
                                         std::min<std::uint64_t>(step, run.draws - index * step));
        if (!observer.wants_statistics) batch.statistics.clear();
        return batch;
      },
      [&](Outcome<Batch>& outcome) {
        const Batch batch = outcome.take();
        for (std::size_t cell = 0; cell < totals.size(); ++cell) {
          totals[cell].scored += batch.counts[cell].scored;
          totals[cell].extreme += batch.counts[cell].extreme;
          totals[cell].extreme_anywhere += batch.counts[cell].extreme_anywhere;
        }
        observer.see(outcome.index * step, batch.draws, run.draws, batch.statistics);
      },
      scorer.batches_at_once());

  // Random draws need not include the data's own arrangement, so it is added to them.
  const double own = is_exact ? 0 : 1;
  for (std::size_t cell = 0; cell < totals.size(); ++cell) {
    PermutationOutcome& outcome = run.outcomes[cell];
    const auto share = [&](std::uint64_t count) {
      if (std::isnan(outcome.estimate) || totals[cell].scored == 0) return lanes::not_a_number;
      return (own + static_cast<double>(count)) / (own + static_cast<double>(totals[cell].scored));
    };
    outcome.p = share(totals[cell].extreme);
    outcome.p_corrected = share(totals[cell].extreme_anywhere);
    outcome.unscored = run.draws - totals[cell].scored;
  }
  return run;
}

}  // namespace erpmeter::engine
