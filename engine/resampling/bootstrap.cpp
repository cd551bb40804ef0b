#include "engine/resampling/bootstrap.hpp"

#include <algorithm>

#include "engine/run/in_order.hpp"

namespace erpmeter::engine {
namespace {

struct BootstrapBatch {
  Buffer<double> scores;  // [measure][channel][draw]
  std::vector<Moments> moments;
};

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
                                   const Design& design, std::uint64_t draws, std::uint64_t seed,
                                   const DrawObserver& observe) {
  const DrawScorer scorer(executor, plan, design, draws);
  const std::size_t step = scorer.draws_per_batch();
  std::vector<Moments> totals(plan.steps.size() * design.channels);
  for_each_in_order(
      executor, 0, (draws + step - 1) / step,
      [&](std::size_t index) {
        const std::size_t count = std::min<std::uint64_t>(step, draws - index * step);
        BootstrapBatch batch{
            scorer.statistics_of(scorer.score(design.draws(0, seed), index * step, count), count),
            {}};
        for (std::size_t cell = 0; cell < totals.size(); ++cell)
          batch.moments.push_back(moments_of({batch.scores.data() + cell * count, count}));
        return batch;
      },
      [&](Outcome<BootstrapBatch>& outcome) {
        const BootstrapBatch batch = outcome.take();
        for (std::size_t cell = 0; cell < totals.size(); ++cell)
          totals[cell].add(batch.moments[cell]);
        if (observe)
          observe(outcome.index * step, batch.scores.size() / totals.size(), draws, batch.scores);
      });
  return totals;
}

}  // namespace erpmeter::engine
