// The one loop over the draws of a resampling.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "engine/run/shared_in_order.hpp"

namespace erpmeter::engine {

struct DrawBatches {
  std::uint64_t draws = 0;
  std::size_t draws_per_batch = 0;           // the same for any number of threads and ranks
  std::optional<Fingerprint> shared_work{};  // if the ranks of a cluster job share the batches
  std::size_t most_at_once = SIZE_MAX;
};

// reduce(first, count) runs on any thread, and makes what is worth keeping of those draws. Then
// use(first, count, reduced) gets that in the draws' order, and of shared work only on the leader.
template <class Reduce, class Use>
void for_each_batch(const Executor& executor, DrawBatches batches, Reduce reduce, Use use) {
  const std::size_t step = batches.draws_per_batch;
  const auto draws_in = [&](std::size_t batch) {
    return static_cast<std::size_t>(std::min<std::uint64_t>(step, batches.draws - batch * step));
  };
  const auto make = [&](std::size_t batch) { return reduce(batch * step, draws_in(batch)); };
  const auto deliver = [&](auto& outcome) {
    use(outcome.index * step, draws_in(outcome.index), outcome.take());
  };
  const std::size_t count = (batches.draws + step - 1) / step;
  if (!batches.shared_work)
    return for_each_in_order(executor, 0, count, make, deliver, batches.most_at_once);
  share_in_order(executor, 0, count, batches.shared_work->add({step, batches.draws}), make, deliver,
                 batches.most_at_once);
}

}  // namespace erpmeter::engine
