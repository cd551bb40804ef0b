// The table and words of a multiverse.
#pragma once

#include <string>
#include <vector>

#include "engine/multiverse/joint_tests.hpp"
#include "report/text/findings.hpp"
#include "report/text/table_rows.hpp"

namespace erpmeter::report {

struct MultiverseRun {
  const engine::Multiverse& multiverse;
  const engine::GroupTensors& study;
  const engine::StudyDesign& design;
  const engine::TestedCells& cells;
  const std::vector<engine::JointTest>& families;
  bool is_jackknifed;
  std::uint64_t seed;
  double alpha;
};

inline constexpr std::string_view origin_of_cells = "the table that `erpmeter multiverse` wrote";
inline constexpr std::string_view limits_of_multiverse =
    "A corrected p licenses its own cell, and the median t only the curve as a whole. The share of "
    "significant cells is no probability, as the cells are not independent.";

Results table_of_cells(const MultiverseRun& run);
// The summary of each family.
std::vector<std::vector<std::string>> summaries_of(const MultiverseRun& run, const Table& table);
Findings multiverse_findings(const MultiverseRun& run);

// Told by their names, as users move and add columns.
std::vector<Levels> choices_of(const TableRows& cells);
// Over the cells that have a t. NaN if there are none.
std::vector<double> median_t_by_level(const Levels& choice, const std::vector<double>& ts);

}  // namespace erpmeter::report
