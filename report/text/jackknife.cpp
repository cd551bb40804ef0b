// The columns and words of the jackknife's tests.
#include "report/text/analyses.hpp"
#include "report/text/group_tests.hpp"

namespace erpmeter::report {
namespace {

struct JackknifeWords {
  std::string_view test;
  std::string methods;
};

JackknifeWords words_for(const engine::StudyDesign& design, const engine::Topic& first) {
  const std::string scores =
      design.is_contrast ? fmt::format("The difference {}", first.bin_label) : "Each score";
  if (design.is_anova) {
    return {"anova",
            "Bins were compared by repeated-measures ANOVA, with F divided by (n − 1)² (Ulrich & "
            "Miller, 2001)."};
  }
  if (!design.group_names.empty()) {
    return {"two-group-t",
            fmt::format("{} was compared between groups ({}) by a two-tailed Welch t test.", scores,
                        groups_of(design))};
  }
  if (!design.covariate.empty()) {
    return {
        "correlation",
        fmt::format("{} was retrieved for each individual (Smulders, 2010) and correlated with {}.",
                    scores, design.covariate_name)};
  }
  return {"paired-t", fmt::format("{} was tested by a two-tailed paired t test.", scores)};
}

// A p rounded to 0 would mislead, so p keeps its digits.
void add_statistic(const engine::TTest& test, io::NamedRow& row) {
  using io::Measured;
  row.add({{"estimate", Measured{test.estimate}},
           {"se", Measured{test.se}},
           {"t", Measured{test.t}},
           {"df", test.df},
           {"p", test.p},
           {"ci_low", Measured{test.ci_low}},
           {"ci_high", Measured{test.ci_high}}});
}

void add_statistic(const engine::FTest& test, io::NamedRow& row) {
  row.add({{"F", io::Measured{test.f}}, {"df1", test.df1}, {"df2", test.df2}, {"p", test.p}});
}

double estimate_of(const engine::TTest& test) { return test.estimate; }
double estimate_of(const engine::FTest& /*test*/) { return engine::no_number; }

std::string in_words(const engine::TTest& test, std::string_view unit, std::string_view status,
                     bool is_correlation) {
  if (std::isnan(test.p)) return no_test(test.estimate, unit, status);
  if (is_correlation)
    return fmt::format("r({}) = {}, {}", test.df, bounded_text(test.estimate, 2), p_text(test.p));
  return fmt::format("{}, SE {}, t({:.{}f}) = {:.2f}, {}", amount_text(test.estimate, unit),
                     digits_of(test.se, unit), test.df, test.df == std::round(test.df) ? 0 : 1,
                     test.t, p_text(test.p));
}

std::string in_words(const engine::FTest& test, std::string_view unit, std::string_view status,
                     bool /*is_correlation*/) {
  if (std::isnan(test.p)) return no_test(engine::no_number, unit, status);
  return fmt::format("F({}, {}) = {:.2f}, {}", test.df1, test.df2, test.f, p_text(test.p));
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
  const JackknifeWords words = words_for(design, tests.front().topic);
  const std::string groups = groups_of(design);
  const TopicColumns columns(plan);
  FindingsBuilder builder(plan, false, design.is_anova ? "F" : "estimate");
  std::size_t without_variance = 0;
  for (const engine::JackknifeTest& test : tests) {
    const auto add = [&](const auto& statistic) {
      const std::string_view status =
          statistic.lacks_variance ? "no-variance" : name_of(test.status);
      without_variance += statistic.lacks_variance ? 1 : 0;
      io::NamedRow row;
      columns.add_subject(test.topic, row);
      add_statistic(statistic, row);
      columns.add_details(test.topic, status, row);
      add_test_columns(words.test, groups, test.erpsets, test.unscored, row);
      builder.add(
          {test.topic, estimate_of(statistic), test.status, std::isnan(statistic.p)}, row,
          subject_of(columns, test.topic, design) + ": " +
              in_words(statistic, test.topic.channel.unit, status, !design.covariate.empty()));
    };
    std::visit(add, test.statistic);
  }

  Findings findings = builder.finish();
  findings.methods = methods + " " + words.methods;
  if (without_variance > 0) {
    findings.warnings.push_back(
        fmt::format("in {} of {} the leave-one-out scores do not vary, so there is no statistic; "
                    "if they are latencies that snap to samples, use --convention continuous",
                    without_variance, counted(tests.size(), "test")));
  }
  warn_of_unscored(findings, "leave-one-out averages", "which makes the test NaN");
  return findings;
}

}  // namespace erpmeter::report
