// What the findings of all tests on a group have in common.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/statistics/study_design.hpp"
#include "report/text/findings.hpp"
#include "report/text/numbers.hpp"

namespace erpmeter::report {

// "patient - control", the covariate's name, or nothing.
inline std::string groups_of(const engine::StudyDesign& design) {
  if (!design.covariate.empty()) return design.covariate_name;
  return fmt::format("{}", fmt::join(design.group_names, " - "));
}

// What comes before a sentence's colon.
inline std::string subject_of(const TopicColumns& columns, const engine::Topic& topic,
                              const engine::StudyDesign& design) {
  const std::string groups = groups_of(design);
  if (groups.empty()) return columns.subject_of(topic);
  return columns.subject_of(topic) + (design.covariate.empty() ? ", " : ", with ") + groups;
}

// What comes after it, if there is no p.
inline std::string no_test(double estimate, std::string_view unit, std::string_view status) {
  return fmt::format("{}no test ({})",
                     std::isnan(estimate) ? "" : amount_text(estimate, unit) + ", ", status);
}

// The last columns. The row keeps views of the texts.
inline void add_test_columns(std::string_view test, std::string_view groups, std::size_t erpsets,
                             std::uint64_t unscored, io::NamedRow& row) {
  row.add({{"test", test},
           {"groups", groups},
           {"n", static_cast<double>(erpsets)},
           {"unscored", static_cast<double>(unscored)}});
}

// `what` lacks scores, with this `effect`.
inline void warn_of_unscored(Findings& findings, std::string_view what, std::string_view effect) {
  const std::vector<double>& unscored = findings.results.find("unscored")->numbers;
  const auto gappy = std::ssize(unscored) - std::ranges::count(unscored, 0);
  if (gappy == 0) return;
  findings.warnings.push_back(
      fmt::format("in {} of {}, up to {:.0f} {} have no score, {}; see the column unscored", gappy,
                  counted(unscored.size(), "test"), std::ranges::max(unscored), what, effect));
}

}  // namespace erpmeter::report
