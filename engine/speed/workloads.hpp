// The in-memory workloads of docs/speed.md, for `erpmeter bench` and scripts/bench alike. Each
// includes compiling its plan and making room for its scores.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/data/tensor.hpp"
#include "engine/resampling/resampling.hpp"

namespace erpmeter::engine {

inline constexpr std::uint64_t workload_seed = 1;

struct Workload {
  const double* tensor;
  Tensor::Shape shape;
  TimeAxis axis;
  std::vector<Measure> measures;
  Execution execution;

  [[nodiscard]] std::size_t waveforms() const { return shape.files * shape.bins * shape.channels; }

  // The scores of the averages without each file.
  [[nodiscard]] Scores jackknife() const;
  // Swaps the two bins.
  Resampling permute(std::uint64_t draws, const DrawObserver& observer) const;
  // The files are one bin's epochs.
  Resampling bootstrap(std::uint64_t draws, const DrawObserver& observer) const;
};

// The least that can be done with memory: an XOR of all its words.
std::uint64_t plain_read(const Executor& executor, std::span<const double> values);

}  // namespace erpmeter::engine
