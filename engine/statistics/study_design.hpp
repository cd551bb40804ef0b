// Who and what a group analysis compares.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "engine/group/group_tensors.hpp"
#include "engine/request/factors.hpp"
#include "engine/statistics/topic.hpp"

namespace erpmeter::engine {

struct StudyDesign {
  bool is_contrast = false;                // each part has its terms
  std::vector<std::string> group_names{};  // two or more, or none
  std::vector<int> group_of_file{};        // all 0 without groups
  std::string covariate_name{};
  std::vector<double> covariate{};  // for each file, or empty
  // These cross all the bins of a part, or all its channels.
  std::vector<Factor> bin_factors{};
  std::vector<Factor> channel_factors{};

  [[nodiscard]] bool spans_bins() const { return is_contrast || !bin_factors.empty(); }
  [[nodiscard]] std::size_t group_count() const {
    return group_names.empty() ? 1 : group_names.size();
  }
  [[nodiscard]] bool is_anova() const {
    return !bin_factors.empty() || !channel_factors.empty() || group_count() > 2;
  }
  [[nodiscard]] bool has_jackknife_test() const {
    return is_contrast || is_anova() || !group_names.empty() || !covariate.empty();
  }
};

// The bins of a part that one test is about, and the files that have them all.
struct TestUnit {
  std::vector<std::size_t> bins;
  std::vector<std::vector<std::size_t>> files;  // of each group

  [[nodiscard]] std::size_t erpsets() const;
};

// Unless `may_be_short`, it refuses a unit with too few ERPsets in a group. Most tests need two, a
// correlation three, and a shuffle of epochs one.
std::vector<TestUnit> test_units(const GroupPart& part, const StudyDesign& design,
                                 bool may_be_short = false);

// Whether one test takes in all the part's channels. Otherwise each has its own.
bool spans_channels(const GroupPart& part, const StudyDesign& design);
std::size_t tests_per_unit(const GroupPart& part, const StudyDesign& design);

// Of each within factor, those of bins first. It refuses a design whose cells do not fit the part.
std::vector<std::size_t> levels_of_factors(const GroupPart& part, const StudyDesign& design);

// For each of those levels, its bins or channels: "Rare", or "(Left rare, Right rare)".
std::vector<std::vector<std::string>> labels_of_levels(const GroupPart& part,
                                                       const StudyDesign& design);

Topic topic_of(const GroupPart& part, const StudyDesign& design, const TestUnit& unit,
               std::size_t measure, std::size_t channel);

}  // namespace erpmeter::engine
