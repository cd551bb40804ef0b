// Who and what a group analysis compares.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "engine/group/group_tensors.hpp"
#include "engine/statistics/topic.hpp"

namespace erpmeter::engine {

struct StudyDesign {
  bool is_contrast = false;
  bool is_anova = false;
  std::vector<std::string> group_names{};  // two, or none
  std::vector<int> group_of_file{};        // all 0 without groups
  std::string covariate_name{};
  std::vector<double> covariate{};  // for each file, or empty

  [[nodiscard]] bool spans_bins() const { return is_contrast || is_anova; }
  [[nodiscard]] std::size_t group_count() const { return group_names.empty() ? 1 : 2; }
  [[nodiscard]] bool has_jackknife_test() const {
    return spans_bins() || !group_names.empty() || !covariate.empty();
  }
};

// The bins of a part that one test is about, and the files that have them all.
struct TestUnit {
  std::vector<std::size_t> bins;
  std::vector<std::vector<std::size_t>> files;  // of each group

  [[nodiscard]] std::size_t erpsets() const {
    return files.front().size() + (files.size() > 1 ? files.back().size() : 0);
  }
};

// Refuses a unit with fewer than two ERPsets in a group, unless `may_be_short`.
std::vector<TestUnit> test_units(const GroupPart& part, const StudyDesign& design,
                                 bool may_be_short = false);

Topic topic_of(const GroupPart& part, const StudyDesign& design, const TestUnit& unit,
               std::size_t measure, std::size_t channel);

}  // namespace erpmeter::engine
