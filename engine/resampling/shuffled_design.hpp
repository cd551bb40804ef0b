// The permutation designs, as weighted sums of their inputs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/run/executor.hpp"
#include "erpmeter/buffer.hpp"

namespace erpmeter::engine {

// A file's waveforms, [channel][sample], in one bin or in the two of a contrast.
struct Participant {
  const double* a = nullptr;
  const double* b = nullptr;
};

class ShuffledDesign {
 public:
  // With a `first_group` of that many leading participants, group labels are shuffled. Without, the
  // two bins are swapped within participants, or the one bin's sign is flipped.
  ShuffledDesign(const Executor& executor, const CompiledPlan& plan,
                 const std::vector<Participant>& participants, std::size_t channels,
                 std::size_t first_group);

  // A channel's statistic is the sum of its consecutive waves' scores, with these signs.
  [[nodiscard]] const std::vector<double>& signs() const { return signs_; }
  [[nodiscard]] std::size_t channels() const { return channels_; }
  [[nodiscard]] lanes::Mixture mixture() const;

  // All arrangements if there are no more than `most`, or else random ones.
  [[nodiscard]] lanes::Draws draws(std::uint64_t most, std::uint64_t seed) const;
  // Its one arrangement is the data as they are.
  [[nodiscard]] lanes::Draws unshuffled() const;

 private:
  void prepare_series(const CompiledPlan& plan, const std::vector<Participant>& participants,
                      std::size_t series);

  std::size_t channels_;
  std::size_t first_group_;
  bool is_contrast_;
  lanes::Mixture shape_;
  std::vector<double> signs_;
  Buffer<double> features_;
  Buffer<double> offsets_;
};

}  // namespace erpmeter::engine
