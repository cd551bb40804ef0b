// Scores every cell of a multiverse in the same people, and tests each by itself.
#pragma once

#include <functional>
#include <vector>

#include "engine/multiverse/cell_checks.hpp"
#include "engine/statistics/jackknife_tests.hpp"
#include "engine/statistics/study_design.hpp"

namespace erpmeter::engine {

struct CellTest {
  TTest test{};
  Window window{};             // as measured
  Status status = Status::ok;  // the worst of its scores'
  std::size_t unscored = 0;    // people, or their leave-one-out averages
};

struct TestedCells {
  std::vector<std::size_t> group_sizes;
  std::size_t people = 0;
  std::vector<CellTest> cells;
  Buffer<double> scores;  // [cell][person], group by group
  std::vector<std::string> warnings;
};

// The area of a negative component is a size, and grows as its amplitude falls. Such a cell's
// scores are negated, so that positive means the same in all.
bool is_negated(const Measure& measure);

// Jackknifed, a person's score is the one retrieved from the averages without them, moved so that
// the group's mean is the score of its grand average. Each t is then that of the jackknife.
TestedCells test_cells(const Executor& executor, const Multiverse& multiverse, const Plan& plan,
                       const GroupTensors& study, const StudyDesign& design, bool is_jackknifed);

}  // namespace erpmeter::engine
