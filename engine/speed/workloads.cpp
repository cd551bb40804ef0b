#include "engine/speed/workloads.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "engine/epochs/average.hpp"
#include "engine/resampling/bootstrap.hpp"
#include "engine/resampling/leave_one_out.hpp"
#include "engine/resampling/permutation.hpp"
#include "engine/resampling/shuffled_people.hpp"
#include "engine/resampling/trials.hpp"
#include "engine/scoring/scorer.hpp"

#if defined(__x86_64__) && !defined(__clang__)
#define ERPMETER_WIDEST_VECTORS [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define ERPMETER_WIDEST_VECTORS
#endif

namespace erpmeter::engine {
namespace {

// Several streams at once keep more reads in flight than the hardware prefetcher does for one.
ERPMETER_WIDEST_VECTORS std::uint64_t fold_bits(const double* values, std::size_t count) {
  constexpr std::size_t streams = 8;
  const std::size_t length = count / streams;
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < length; ++i) {
    for (std::size_t stream = 0; stream < streams; ++stream)
      bits ^= std::bit_cast<std::uint64_t>(values[stream * length + i]);
  }
  for (std::size_t i = streams * length; i < count; ++i)
    bits ^= std::bit_cast<std::uint64_t>(values[i]);
  return bits;
}

}  // namespace

Scores Workload::jackknife() const {
  Pools pools{shape.bins, {}, shape.bins};
  for (std::size_t i = 0; i < shape.files * shape.bins; ++i)
    pools.of_block.push_back(static_cast<int>(i % shape.bins));
  return leave_one_out(Executor(execution), compile(measures, axis),
                       {.doubles = tensor, .count = waveforms(), .stride = shape.samples},
                       shape.channels, pools)
      .left_out;
}

Resampling Workload::permute(std::uint64_t draws, const DrawObserver& observer) const {
  const Executor executor(execution);
  const CompiledPlan plan = compile(measures, axis);
  const std::size_t bin_size = shape.channels * shape.samples;
  std::vector<Participant> participants;
  for (std::size_t file = 0; file < shape.files; ++file)
    participants.push_back({tensor + 2 * file * bin_size, tensor + (2 * file + 1) * bin_size});
  Resampling resampling = shuffled_resampling(executor, plan, participants, shape.channels, 0);
  run_permutation(executor, plan, resampling, std::vector(measures.size(), Tail::two), draws,
                  workload_seed, observer);
  return resampling;
}

Resampling Workload::bootstrap(std::uint64_t draws, const DrawObserver& observer) const {
  Dataset dataset;
  dataset.description.axis = axis;
  dataset.description.bins.resize(1);
  dataset.description.channels.resize(shape.channels);
  dataset.epochs.assign(shape.files, {{1}, {}});
  dataset.load = [this, size = dataset.epoch_size()](std::size_t epoch, double* destination) {
    std::copy_n(tensor + epoch * size, size, destination);
  };
  Plan plan;
  for (const Measure& measure : measures) plan.requests.push_back({measure});

  const Executor executor(execution);
  const BinnedEpochs epochs = bin_epochs(dataset, {});
  const Erpset mean = average(epochs);
  const Scorer scorer(plan, executor, {});
  Warnings warnings;
  scorer.score(mean, warnings);
  const auto compilation = scorer.compiled_for(mean.axis);
  const std::shared_ptr<const CompiledPlan> compiled(compilation, compilation->plans.data());
  const auto resampling = std::make_shared<Resampling>(
      bootstrap_resampling(executor, epochs, scorer.prepare(mean, 0, warnings), *compiled, 0));
  run_bootstrap(executor, drawn_scores(executor, compiled, resampling, draws, workload_seed), draws,
                observer);
  return std::move(*resampling);
}

std::uint64_t plain_read(const Executor& executor, std::span<const double> values) {
  constexpr std::size_t block = std::size_t{1} << 17;
  std::atomic<std::uint64_t> bits = 0;
  executor.for_each_piece(values.size(), block, [&](std::size_t first, std::size_t end) {
    for (; first < end; first += block)
      bits ^= fold_bits(values.data() + first, std::min(block, end - first));
  });
  return bits;
}

}  // namespace erpmeter::engine
