#include "report/text/reliability.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/statistics/distributions.hpp"
#include "engine/statistics/sme.hpp"
#include "report/text/group_tests.hpp"
#include "report/text/numbers.hpp"

namespace erpmeter::report {
namespace {

using engine::Reliability;

std::string coefficient_text(double value) {
  return std::isnan(value) ? "NaN" : bounded_text(value, 2);
}

std::string_view status_of_reliability(const Reliability& score,
                                       const Reliability::SplitHalf& split, std::uint64_t draws) {
  if (score.people() < 2) return "too-few-people";
  if (!(score.variance() > 0)) return no_variance;
  if (std::isnan(split.r)) return score.people() < 3 ? "too-few-people" : no_variance;
  return name_of(engine::has_many_gaps(split.unscored, draws * score.people())
                     ? Status::unscored_draws
                     : Status::ok);
}

double effect_for(const Reliability& score, const PowerChoices& power) {
  const std::vector<double>& effects = power.effects;
  return effects.empty() ? engine::no_number : effects[score.topic().request % effects.size()];
}

std::string split_half_text(const Reliability::SplitHalf& split) {
  if (std::isnan(split.r)) return "no split-half";
  return fmt::format("split-half {} (r = {}, which spreads from {} to {} over the splits)",
                     coefficient_text(split.corrected), coefficient_text(split.r),
                     coefficient_text(split.low), coefficient_text(split.high));
}

std::string methods_of_reliability(const ReliabilityRun& run) {
  const engine::ReliabilityOptions& options = run.options;
  const auto analytic = std::ranges::count_if(run.scores, &Reliability::is_analytic);
  const std::string bootstrapped = fmt::format("bootstrapped ({} draws)", options.draws);
  std::string text = options.contrast.empty()
                         ? ""
                         : fmt::format("Each participant's scores were combined as {}. ",
                                       run.scores[0].topic().bin_label);
  text += fmt::format(
      "Reliability was estimated as 1 minus the mean squared standardized measurement error (SME; "
      "Luck, Stewart, Simmons & Rhemtulla, 2021) over the variance of the participants' scores. "
      "The SME was {}. For split-half reliability, each participant's epochs of each bin were "
      "dealt at random into halves {} times (seed {}); the halves' scores were correlated across "
      "participants, and the mean correlation was corrected by the Spearman-Brown formula.",
      analytic == std::ssize(run.scores) ? "analytic"
      : analytic == 0                    ? bootstrapped
                      : "analytic for linear measures, and otherwise " + bootstrapped,
      options.draws, options.seed);
  if (options.trial_counts.empty()) return text;
  text += fmt::format(" The SME was also found for {} trials in each bin.",
                      fmt::join(options.trial_counts, ", "));
  if (run.power.effects.empty()) return text;
  std::vector<std::string> effects;
  for (const Reliability& score : run.scores) {
    std::string own =
        fmt::format("{:g} {}", effect_for(score, run.power), score.topic().channel.unit);
    if (std::ranges::count(effects, own) == 0) effects.push_back(std::move(own));
  }
  const auto [fewest, most] = std::ranges::minmax_element(run.scores, {}, &Reliability::people);
  const std::string people =
      run.power.people || fewest->people() == most->people()
          ? std::to_string(run.power.people.value_or(static_cast<int>(most->people())))
          : fmt::format("{} to {}", fewest->people(), most->people());
  return text + fmt::format(
                    " Power was that of a two-tailed one-sample t test at α = {:g} with {} "
                    "participants, for an assumed effect of {}, with the true-score variance plus "
                    "the squared SME as its variance.",
                    run.power.alpha, people, fmt::join(effects, " or "));
}

void warn_of_gaps(const ReliabilityRun& run, Findings& findings) {
  const auto most = std::ranges::max_element(run.scores, {}, &Reliability::left_out);
  if (most->left_out() > 0)
    findings.warnings.push_back(fmt::format(
        "up to {} of {} people lack a score, or have fewer than two epochs in a bin, and are left "
        "out; see the column n",
        most->left_out(), most->left_out() + most->people()));
  if (std::ranges::max(findings.results.find("unscored")->numbers) > 0)
    findings.warnings.emplace_back(
        "in some splits a person's half has no score, and that person is left out of that split; "
        "see the column unscored");
  if (!run.power.effects.empty() && run.options.contrast.empty())
    findings.warnings.emplace_back(
        "the power is that of testing each bin against a fixed value; for a difference between "
        "bins, give --contrast");
  constexpr std::size_t fewest_for_trust = 10;
  if (const std::size_t people = most->left_out() + most->people(); people < fewest_for_trust)
    findings.warnings.push_back(fmt::format(
        "a reliability compares people, and with only {} it is very uncertain", people));
}

}  // namespace

Findings reliability_findings(const ReliabilityRun& run) {
  const TopicColumns columns(run.plan);
  const std::string seed = std::to_string(run.options.seed);
  FindingsBuilder builder(run.plan, Rows::by_channel, "reliability");
  for (const Reliability& score : run.scores) {
    const Reliability::SplitHalf split = score.split_half();
    const engine::Topic& topic = score.topic();
    io::NamedRow row;
    columns.add_subject(topic, row);
    row.add({{"n", static_cast<double>(score.people())},
             {"reliability", io::Measured{score.from_sme()}},
             {"split_half", io::Measured{split.corrected}},
             {"split_half_r", io::Measured{split.r}},
             {"r_spread_low", io::Measured{split.low}},
             {"r_spread_high", io::Measured{split.high}},
             {"variance", io::Measured{score.variance()}},
             {"rms_sme", io::Measured{score.rms_sme()}},
             {"sme_method", score.is_analytic() ? "analytic" : "bootstrap"},
             {"mean_trials", io::Measured{score.mean_trials()}},
             {"draws", static_cast<double>(run.options.draws)},
             {"unscored", static_cast<double>(split.unscored)}});
    columns.add_details(topic, status_of_reliability(score, split, run.options.draws), row);
    row.add({{"seed", seed}});
    builder.add({.topic = topic, .is_missing = std::isnan(score.from_sme() + split.r)}, row,
                fmt::format("{}: reliability {} from the SME (RMS {}); {}, n = {}",
                            columns.subject_of(topic), coefficient_text(score.from_sme()),
                            amount_text(score.rms_sme(), topic.channel.unit),
                            split_half_text(split), score.people()));
  }
  Findings findings = builder.finish();
  findings.methods = methods_of_reliability(run);
  warn_of_gaps(run, findings);
  return findings;
}

Findings trial_findings(const ReliabilityRun& run) {
  const std::vector<int>& counts = run.options.trial_counts;
  const std::vector<double>& effects = run.power.effects;
  const TopicColumns columns(run.plan);
  FindingsBuilder builder(run.plan, Rows::by_trials, "rms_sme");
  for (const Reliability& score : run.scores) {
    const engine::Topic& topic = score.topic();
    const double effect = effect_for(score, run.power);
    const double people = run.power.people.value_or(static_cast<int>(score.people()));
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const double variance = score.variance_at(i);
      const double power =
          engine::power_of_t(effect * std::sqrt(people / variance), people - 1, run.power.alpha);
      const bool is_extrapolated = counts[i] > score.fewest_trials();
      io::NamedRow row;
      columns.add_subject(topic, row);
      row.add({{"trials", 1.0 * counts[i]},
               {"rms_sme", io::Measured{score.rms_sme_at(i)}},
               {"reliability", io::Measured{score.true_variance() / variance}},
               {"power", io::Measured{power}},
               {"effect", effect},
               {"n", people},
               {"extrapolated", is_extrapolated ? "yes" : "no"},
               {"unit", topic.channel.unit},
               {"label", columns.label_of(topic)}});
      builder.add(
          {.topic = topic, .effect = i}, row,
          fmt::format("{}, {}{}: RMS SME {}{}", columns.subject_of(topic),
                      counted(counts[i], "trial"), is_extrapolated ? " (extrapolated)" : "",
                      amount_text(score.rms_sme_at(i), topic.channel.unit),
                      effects.empty()
                          ? ""
                          : fmt::format(", power {} for {} in {} people", coefficient_text(power),
                                        amount_text(effect, topic.channel.unit), people)));
    }
  }
  return builder.finish();
}

}  // namespace erpmeter::report
