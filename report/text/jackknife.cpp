// The columns and words of the jackknife's t tests and correlations.
#include "report/text/analyses.hpp"
#include "report/text/group_tests.hpp"
#include "report/text/jackknife_anova.hpp"

namespace erpmeter::report {
namespace {

struct JackknifeWords {
  std::string_view test;
  std::string_view effect_size;  // its column, if it has one
  std::string_view symbol;
  std::string methods;
};

JackknifeWords words_for(const engine::StudyDesign& design, const engine::Topic& first) {
  const std::string scores =
      design.is_contrast
          ? fmt::format("The {} {}",
                        first.is_weighted_sum ? "weighted sum of scores" : "difference",
                        first.bin_label)
          : "Each score";
  if (!design.group_names.empty()) {
    return {"two-group-t", "cohens_d", "d",
            fmt::format("{} was compared between groups ({}) by a two-tailed Welch t test.", scores,
                        groups_of(design))};
  }
  if (!design.covariate.empty()) {
    return {
        "correlation", "", "",
        fmt::format("{} was retrieved for each individual (Smulders, 2010) and correlated with {}.",
                    scores, design.covariate_name)};
  }
  return {"paired-t", "d_z", "dz",
          fmt::format("{} was tested by a two-tailed paired t test.", scores)};
}

std::string in_words(const engine::TTest& test, std::string_view unit, std::string_view status,
                     const JackknifeWords& words) {
  if (std::isnan(test.p)) return no_test(test.estimate, unit, status);
  if (words.effect_size.empty())
    return fmt::format("r({}) = {}, {}", test.df, bounded_text(test.estimate, 2), p_text(test.p));
  return fmt::format("{}, {}, SE {}, t({}) = {:.2f}, {}, {} = {:.2f}",
                     amount_text(test.estimate, unit),
                     interval_text(test.ci_low, test.ci_high, unit), digits_of(test.se, unit),
                     df_text(test.df), test.t, p_text(test.p), words.symbol, test.effect_size);
}

Findings t_test_findings(const std::vector<engine::JackknifeTest>& tests,
                         const engine::StudyDesign& design, const Plan& plan) {
  const JackknifeWords words = words_for(design, tests.front().topic);
  const std::string groups = groups_of(design);
  const TopicColumns columns(plan);
  FindingsBuilder builder(plan, Rows::by_channel, "estimate");
  for (const engine::JackknifeTest& test : tests) {
    using io::Measured;
    const auto& statistic = std::get<engine::TTest>(test.statistic);
    const std::string_view status = status_of(test.status, statistic.lacks_variance);
    io::NamedRow row;
    columns.add_subject(test.topic, row);
    // A p rounded to 0 would mislead, so p keeps its digits.
    row.add({{"estimate", Measured{statistic.estimate}},
             {"se", Measured{statistic.se}},
             {"t", Measured{statistic.t}},
             {"df", statistic.df},
             {"p", statistic.p},
             {"ci_low", Measured{statistic.ci_low}},
             {"ci_high", Measured{statistic.ci_high}}});
    columns.add_details(test.topic, status, row);
    add_test_columns(words.test, groups, test.erpsets, test.unscored, row);
    if (!words.effect_size.empty()) row.add({{words.effect_size, Measured{statistic.effect_size}}});
    builder.add({test.topic, statistic.estimate, test.status, std::isnan(statistic.p)}, row,
                subject_of(columns, test.topic, design) + ": " +
                    in_words(statistic, test.topic.channel.unit, status, words));
  }
  Findings findings = builder.finish();
  findings.methods = words.methods;
  return findings;
}

void warn_of_equal_scores(Findings& findings) {
  std::size_t count = 0;
  for (std::size_t row = 0; row < findings.rows.size(); ++row)
    count += findings.text("status", row) == no_variance ? 1 : 0;
  if (count == 0) return;
  findings.warnings.push_back(
      fmt::format("in {} of {} the leave-one-out scores do not vary, so there is no statistic; "
                  "if they are latencies that snap to samples, use --convention continuous",
                  count, counted(findings.rows.size(), "test")));
}

}  // namespace

Findings jackknife_findings(std::vector<engine::JackknifeTest> tests,
                            const engine::StudyDesign& design, const Plan& plan) {
  const std::string methods = fmt::format(
      "Scores came from grand averages that left out each ERPset in turn{}, with jackknife "
      "standard errors (Miller, Patterson & Ulrich, 1998).",
      design.group_names.empty() ? "" : ", within each group");
  if (tests.empty()) return {.methods = methods};

  std::ranges::stable_sort(tests, {}, [](const auto& test) { return test.topic.request; });
  Findings findings = design.is_anova() ? anova_findings(tests, design, plan)
                                        : t_test_findings(tests, design, plan);
  findings.methods = methods + " " + findings.methods;
  finish_test_table(findings, design.is_anova() ? "p_gg" : "p");
  warn_of_equal_scores(findings);
  warn_of_unscored(findings, "leave-one-out averages", "which makes the test NaN");
  return findings;
}

}  // namespace erpmeter::report
