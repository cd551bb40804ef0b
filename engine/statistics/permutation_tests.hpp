// Which permutation test a comparison asks for, and running it on every part of a study.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/resampling/permutation.hpp"
#include "engine/statistics/histogram.hpp"
#include "engine/statistics/study_design.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::engine {

enum class Shuffled : std::uint8_t { signs, bins, trials, groups };

// Refuses measures that the test would have nothing to compare with. The bins of a contrast that is
// no pair cannot be swapped, and the sign of their weighted sum is flipped instead.
Shuffled choose_shuffled(const Permutation& options, bool has_epochs, const Plan& plan);

struct PermutationTest {
  Topic topic;
  std::size_t erpsets = 0;
  Tail tail = Tail::two;
  PermutationOutcome outcome{};
  std::uint64_t draws = 0;
  bool is_exact = false;
  Histogram null{};  // if it is kept
};

struct PermutationRequest {
  const Permutation& options;
  Shuffled shuffled;
  std::vector<std::vector<Resampling>> trials;  // [part][file], if they are what is shuffled
  bool keeps_histograms;
  std::function<void(std::uint64_t done, std::uint64_t total)> on_progress;
  // If set, it gets every draw in order, counted from 0.
  std::function<void(const Topic& topic, std::uint64_t draw, double statistic)> on_draw{};
};

std::vector<PermutationTest> permutation_tests(const Executor& executor, const GroupTensors& study,
                                               const StudyDesign& design,
                                               PermutationRequest request);

}  // namespace erpmeter::engine
