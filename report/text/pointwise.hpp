// The columns and words of point-wise tests.
#pragma once

#include <string>
#include <vector>

#include "engine/pointwise/pointwise_test.hpp"
#include "report/text/findings.hpp"

namespace erpmeter::report {

// A test, and what it was made of.
struct PointwiseRun {
  const engine::PointwiseTest& test;
  const engine::TestedWaves& waves;
  const engine::StudyDesign& design;
  const engine::PointwiseOptions& options;
  std::string neighbors;  // a sentence on them, if the test needed any

  [[nodiscard]] std::string_view time_unit() const {
    return waves.part().descriptions[0].time_unit;
  }
  [[nodiscard]] std::string_view label_of_channel(std::size_t place) const {
    return trim(waves.channels()[place].label);
  }
};

// In pointwise_tables.cpp: a row for each point, and for each cluster.
Results point_table(const PointwiseRun& run);
Results cluster_table(const PointwiseRun& run);

// In pointwise_words.cpp. They claim only what the correction licenses.
std::string pointwise_subject(const PointwiseRun& run);
std::vector<std::string> pointwise_sentences(const PointwiseRun& run);
std::string_view limits_of(engine::Correction correction);
// The table of points, with all those words.
Findings pointwise_findings(const PointwiseRun& run);

}  // namespace erpmeter::report
