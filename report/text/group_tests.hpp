// What the findings of all tests on a group have in common.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/statistics/adjustments.hpp"
#include "engine/statistics/study_design.hpp"
#include "report/text/findings.hpp"
#include "report/text/numbers.hpp"

namespace erpmeter::report {

// "patient - control", "young, middle, old", the covariate's name, or nothing.
inline std::string groups_of(const engine::StudyDesign& design) {
  if (!design.covariate.empty()) return design.covariate_name;
  return fmt::format("{}", fmt::join(design.group_names, design.group_count() > 2 ? ", " : " - "));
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

inline constexpr std::string_view no_variance = "no-variance";

inline std::string_view status_of(Status worst, bool lacks_variance) {
  return lacks_variance ? no_variance : name_of(worst);
}

// The last columns of the first release. The row keeps views of the texts.
inline void add_test_columns(std::string_view test, std::string_view groups, std::size_t erpsets,
                             std::uint64_t unscored, io::NamedRow& row) {
  row.add({{"test", test},
           {"groups", groups},
           {"n", static_cast<double>(erpsets)},
           {"unscored", static_cast<double>(unscored)}});
}

// Ends it with Holm's adjustment of the p that its sentences give.
inline void finish_test_table(Findings& findings, std::string_view p_column) {
  Table& columns = findings.results.columns;
  findings.older_columns = findings.results.find("unscored") - columns.data() + 1;
  std::vector<double> adjusted = engine::holm(findings.results.find(p_column)->numbers);
  columns.push_back({"p_holm", std::move(adjusted), {}, {}});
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
