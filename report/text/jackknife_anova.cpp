#include "report/text/jackknife_anova.hpp"

#include <bit>

#include "report/text/group_tests.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

using engine::FTest;

class AnovaWriter {
 public:
  AnovaWriter(const engine::StudyDesign& design, const Plan& plan)
      : design_(design), columns_(plan), groups_(groups_of(design)), factors_(design.bin_factors) {
    factors_.insert(factors_.end(), design.channel_factors.begin(), design.channel_factors.end());
  }

  [[nodiscard]] bool names_effects() const { return factors_.empty() || !factors_[0].name.empty(); }

  void add(const engine::JackknifeTest& test, FindingsBuilder& builder) const {
    const auto& effects = std::get<std::vector<FTest>>(test.statistic);
    for (std::size_t place = 0; place < effects.size(); ++place) {
      const FTest& effect = effects[place];
      const std::string name = name_of_effect(effect);
      const std::string_view status = status_of(test.status, effect.lacks_variance);
      io::NamedRow row;
      columns_.add_subject(test.topic, row);
      add_statistics(name, effect, row);
      columns_.add_details(test.topic, status, row);
      add_test_columns("anova", groups_, test.erpsets, test.unscored, row);
      if (!names_effects()) add_late_statistics(effect, row);
      builder.add(
          {.topic = test.topic,
           .status = test.status,
           .is_missing = std::isnan(effect.p),
           .effect = place},
          row,
          fmt::format("{}{}: {}", columns_.subject_of(test.topic),
                      names_effects() ? "; " + replaced(name, ":", " × ") : "",
                      std::isnan(effect.p) ? no_test(engine::no_number, "", status)
                                           : difference_of(effect, test) + in_words(effect)));
    }
  }

  [[nodiscard]] std::string methods(const engine::JackknifeTest& first) const {
    std::string text =
        "Bins were compared by repeated-measures ANOVA, with F divided by (n − 1)² (Ulrich & "
        "Miller, 2001).";
    if (names_effects()) {
      text = fmt::format(
          "{} retrieved for each individual (Smulders, 2010) and analysed by ANOVA with {}. {}",
          design_.is_contrast ? fmt::format("The contrast of scores {} was", first.topic.bin_label)
                              : "Scores were",
          factors_in_words(first),
          design_.group_names.empty()
              ? "This equals dividing the F of the leave-one-out scores by (n − 1)² (Ulrich & "
                "Miller, 2001)."
              : "Sums of squares were of Type III.");
    }
    if (std::ranges::any_of(first.level_labels,
                            [](const auto& levels) { return levels.size() > 2; }))
      text +=
          " Where a within-participant factor had more than two levels, p had Greenhouse and "
          "Geisser's correction.";
    return text;
  }

 private:
  [[nodiscard]] std::string factors_in_words(const engine::JackknifeTest& test) const {
    std::vector<std::string> within(factors_.size());
    for (std::size_t i = 0; i < within.size(); ++i)
      within[i] = fmt::format("{} [{}]", factors_[i].name, fmt::join(test.level_labels[i], "; "));
    std::vector<std::string> kinds;
    if (!within.empty())
      kinds.push_back(fmt::format("the within-participant factor{} {}",
                                  within.size() > 1 ? "s" : "", listed(within)));
    if (!design_.group_names.empty())
      kinds.push_back(fmt::format("the between-participants factor group [{}]",
                                  fmt::join(design_.group_names, "; ")));
    return fmt::format("{}", fmt::join(kinds, ", and "));
  }

  [[nodiscard]] std::string name_of_effect(const FTest& effect) const {
    std::vector<std::string_view> names;
    if (effect.has_group) names.emplace_back("group");
    for (std::size_t factor = 0; factor < factors_.size(); ++factor) {
      if ((effect.factors >> factor & 1) != 0) names.emplace_back(factors_[factor].name);
    }
    return fmt::format("{}", fmt::join(names, ":"));
  }

  static void add_late_statistics(const FTest& effect, io::NamedRow& row) {
    row.add({{"partial_eta_squared", io::Measured{effect.partial_eta_squared}},
             {"epsilon", io::Measured{effect.epsilon}},
             {"p_gg", effect.p_gg}});
  }

  void add_statistics(std::string_view name, const FTest& effect, io::NamedRow& row) const {
    if (names_effects()) row.add({{"effect", name}});
    row.add({{"F", io::Measured{effect.f}}, {"df1", effect.df1}, {"df2", effect.df2}});
    if (!names_effects()) return row.add({{"p", effect.p}});
    row.add({{"epsilon", io::Measured{effect.epsilon}},
             {"p", effect.p},
             {"p_gg", effect.p_gg},
             {"partial_eta_squared", io::Measured{effect.partial_eta_squared}}});
  }

  // What a report of two levels leads with.
  [[nodiscard]] std::string difference_of(const FTest& effect,
                                          const engine::JackknifeTest& whole) const {
    if (std::isnan(effect.difference)) return "";
    const engine::TTest test = engine::t_test(effect.difference, effect.se, effect.df2);
    const std::string& unit = whole.topic.channel.unit;
    const std::vector<std::string>& levels =
        effect.has_group ? design_.group_names
                         : whole.level_labels[std::countr_zero(effect.factors)];
    return fmt::format("{} for {}, {}, ", amount_text(test.estimate, unit),
                       fmt::join(levels, " - "), interval_text(test.ci_low, test.ci_high, unit));
  }

  [[nodiscard]] std::string in_words(const FTest& effect) const {
    const double between_df = effect.has_group ? static_cast<double>(design_.group_count() - 1) : 1;
    const bool is_corrected = effect.df1 > between_df;
    return fmt::format(
        "F({}, {}) = {:.2f}, {}{}, ηp² = {}", effect.df1, effect.df2, effect.f,
        is_corrected ? fmt::format("ε = {}, Greenhouse-Geisser ", bounded_text(effect.epsilon, 2))
                     : "",
        p_text(effect.p_gg), bounded_text(effect.partial_eta_squared, 2));
  }

  const engine::StudyDesign& design_;
  TopicColumns columns_;
  std::string groups_;
  std::vector<engine::Factor> factors_;
};

}  // namespace

Findings anova_findings(const std::vector<engine::JackknifeTest>& tests,
                        const engine::StudyDesign& design, const Plan& plan) {
  const AnovaWriter writer(design, plan);
  FindingsBuilder builder(plan, writer.names_effects() ? Rows::by_effect : Rows::by_channel, "F");
  for (const engine::JackknifeTest& test : tests) writer.add(test, builder);
  Findings findings = builder.finish();
  findings.methods = writer.methods(tests.front());
  return findings;
}

}  // namespace erpmeter::report
