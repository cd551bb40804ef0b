#include "engine/resampling/bootstrap.hpp"

#include <algorithm>

#include "engine/run/shared_in_order.hpp"

namespace erpmeter {

ERPMETER_SENDABLE(Moments, count, mean, squares)

}  // namespace erpmeter

namespace erpmeter::engine {
namespace {

struct BootstrapBatch {
  Buffer<double> scores;  // [measure][channel][draw]
  std::vector<Moments> moments;
};

ERPMETER_SENDABLE(BootstrapBatch, scores, moments)

Moments moments_of(std::span<const double> scores) {
  Moments moments;
  const auto first = std::ranges::find_if(scores, [](double score) { return !std::isnan(score); });
  if (first == scores.end()) return moments;
  // Deviations from one of the scores are small, so their squares lose nothing.
  double sum = 0;
  for (const double score : scores) {
    if (std::isnan(score)) continue;
    ++moments.count;
    sum += score - *first;
    moments.squares += (score - *first) * (score - *first);
  }
  const double shift = sum / static_cast<double>(moments.count);
  return {moments.count, *first + shift, std::max(0.0, moments.squares - shift * sum)};
}

}  // namespace

std::vector<Moments> run_bootstrap(const Executor& executor, const CompiledPlan& plan,
                                   const Resampling& resampling, std::uint64_t draws,
                                   std::uint64_t seed, const DrawObserver& observer,
                                   bool shares_draws) {
  const DrawScorer scorer(executor, plan, resampling, draws);
  const std::size_t step = scorer.draws_per_batch();
  const auto draws_in = [&](std::size_t batch) {
    return std::min<std::uint64_t>(step, draws - batch * step);
  };
  std::vector<Moments> totals(plan.steps.size() * resampling.channels);
  const auto make = [&](std::size_t index) {
    const std::size_t count = draws_in(index);
    BootstrapBatch batch{
        scorer.statistics_of(scorer.score(resampling.draws(0, seed), index * step, count), count),
        {}};
    for (std::size_t cell = 0; cell < totals.size(); ++cell)
      batch.moments.push_back(moments_of({batch.scores.data() + cell * count, count}));
    if (!observer.wants_statistics) batch.scores.clear();
    return batch;
  };
  const auto use = [&](Outcome<BootstrapBatch>& outcome) {
    const BootstrapBatch batch = outcome.take();
    for (std::size_t cell = 0; cell < totals.size(); ++cell) totals[cell].add(batch.moments[cell]);
    observer.see(outcome.index * step, draws_in(outcome.index), draws, batch.scores);
  };
  const std::size_t batches = (draws + step - 1) / step;
  shares_draws ? share_in_order(executor, 0, batches,
                                resampling.fingerprint().add({step, draws, seed}), make, use)
               : for_each_in_order(executor, 0, batches, make, use);
  return totals;
}

}  // namespace erpmeter::engine
