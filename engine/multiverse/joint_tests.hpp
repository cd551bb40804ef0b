// The max-t and median-t tests of each family of cells. They shuffle scores, and measure nothing.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "engine/multiverse/cell_tests.hpp"

namespace erpmeter::engine {

// Cells that make the same claim: "amplitude", which has the areas too, "latency", "width" or
// "slope".
std::string_view family_of(const Measure& measure);

struct JointTest {
  std::string_view family;
  std::size_t cells = 0;
  std::vector<std::size_t> tested{};  // the cells that have a t
  std::vector<double> p_corrected{};  // of each of those
  double median_t = no_number;
  double p_of_median = no_number;
  std::uint64_t draws = 0;
  bool is_exact = false;
};

struct JointOptions {
  std::uint64_t draws = 10'000;
  std::uint64_t seed = 1;
  std::function<void(std::uint64_t done, std::uint64_t total)> on_progress{};
};

// The ranks of a cluster job share the draws, and only the leader's result counts.
std::vector<JointTest> test_jointly(const Executor& executor, const Multiverse& multiverse,
                                    const TestedCells& cells, const JointOptions& options);

}  // namespace erpmeter::engine
