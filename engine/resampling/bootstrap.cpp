#include "engine/resampling/bootstrap.hpp"

#include <algorithm>

#include "engine/resampling/draw_batches.hpp"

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

DrawnScores drawn_scores(const Executor& executor, std::shared_ptr<const CompiledPlan> plan,
                         std::shared_ptr<const Resampling> resampling, std::uint64_t draws,
                         std::uint64_t seed) {
  const auto scorer = std::make_shared<const DrawScorer>(executor, *plan, *resampling, draws);
  DrawnScores scores{plan->steps.size() * resampling->channels, scorer->draws_per_batch(),
                     resampling->fingerprint().add({seed})};
  // The scorer refers to the plan.
  scores.of = [scorer, plan = std::move(plan), resampling = std::move(resampling), draws, seed](
                  std::uint64_t first, std::size_t count) {
    return scorer->statistics_of(scorer->score(resampling->draws(draws, seed), first, count),
                                 count);
  };
  return scores;
}

std::vector<Moments> run_bootstrap(const Executor& executor, const DrawnScores& scores,
                                   std::uint64_t draws, const DrawObserver& observer,
                                   bool shares_draws) {
  std::vector<Moments> totals(scores.cells);
  const auto reduce = [&](std::uint64_t first, std::size_t count) {
    BootstrapBatch batch{scores.of(first, count), {}};
    for (std::size_t cell = 0; cell < totals.size(); ++cell)
      batch.moments.push_back(moments_of({batch.scores.data() + cell * count, count}));
    if (!observer.wants_statistics) batch.scores.clear();
    return batch;
  };
  const auto use = [&](std::uint64_t first, std::size_t count, const BootstrapBatch& batch) {
    for (std::size_t cell = 0; cell < totals.size(); ++cell) totals[cell].add(batch.moments[cell]);
    observer.see(first, count, draws, batch.scores);
  };
  DrawBatches batches{draws, scores.draws_per_batch};
  if (shares_draws) batches.shared_work = scores.fingerprint;
  for_each_batch(executor, batches, reduce, use);
  return totals;
}

}  // namespace erpmeter::engine
