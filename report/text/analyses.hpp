// The findings of each analysis.
#pragma once

#include <vector>

#include "engine/statistics/jackknifed_part.hpp"
#include "engine/statistics/permutation_tests.hpp"
#include "engine/statistics/sme.hpp"
#include "report/text/findings.hpp"

namespace erpmeter::report {

// Without tests, it has only the methods.
Findings jackknife_findings(std::vector<engine::JackknifeTest> tests,
                            const engine::StudyDesign& design, const Plan& plan);

Findings permutation_findings(std::vector<engine::PermutationTest> tests, engine::Shuffled shuffled,
                              const engine::StudyDesign& design, const Plan& plan,
                              std::uint64_t seed);

// The table of every draw's statistic.
class NullTable {
 public:
  NullTable(std::unique_ptr<io::RowWriter> rows, const Plan& plan);

  void add(const engine::Topic& topic, std::uint64_t draw, double statistic);
  void finish() { rows_->finish(); }

 private:
  [[nodiscard]] io::NamedRow row_of(const engine::Topic& topic, std::uint64_t draw,
                                    double statistic) const;

  std::unique_ptr<io::RowWriter> rows_;
  TopicColumns columns_;
};

// `cells` has those of each of the files.
Findings sme_findings(const std::vector<engine::Member>& files,
                      std::vector<std::vector<engine::SmeCell>> cells, const Bootstrap& bootstrap,
                      const Plan& plan);

}  // namespace erpmeter::report
