// What a methods section says of the resampling.
#include <algorithm>

#include "base/errors.hpp"
#include "report/text/methods.hpp"

namespace erpmeter::report {

std::string sme_methods(std::uint64_t draws, std::uint64_t seed) {
  return fmt::format(
      "The standardized measurement error (Luck, Stewart, Simmons & Rhemtulla, 2021) was the SD of "
      "the score over {} bootstrapped averages (seed {}), for which each bin's epochs were drawn "
      "with replacement. It was aggregated across participants as the root mean square.",
      draws, seed);
}

std::string jackknife_methods(const engine::StudyDesign& design,
                              std::span<const TestResult> tests) {
  std::string text = fmt::format(
      "Scores came from grand averages that left out each ERPset in turn{}, with jackknife "
      "standard errors (Miller, Patterson & Ulrich, 1998).",
      design.group_names.empty() ? "" : ", within each group");
  if (tests.empty()) return text;
  const std::string scores =
      design.is_contrast ? fmt::format("The difference {}", tests[0].bin_label) : "Each score";
  if (design.is_anova) {
    return text +
           " Bins were compared by repeated-measures ANOVA, with F divided by (n − 1)² (Ulrich & "
           "Miller, 2001).";
  }
  if (!design.group_names.empty()) {
    return fmt::format("{} {} was compared between groups ({}) by a two-tailed Welch t test.", text,
                       scores, tests[0].groups);
  }
  if (!design.covariate.empty()) {
    return fmt::format(
        "{} {} was retrieved for each individual (Smulders, 2010) and correlated with {}.", text,
        scores, design.covariate_name);
  }
  return fmt::format("{} {} was tested by a two-tailed paired t test.", text, scores);
}

std::string permutation_methods(std::span<const TestResult> tests, std::uint64_t seed) {
  const TestResult& first = tests.front();
  std::string shuffle = "flipped the sign of each ERPset's waveform";
  if (first.test == "bin-swap")
    shuffle = fmt::format("swapped the two bins ({}) within ERPsets", first.bin_label);
  if (first.test == "trial-shuffle")
    shuffle = "shuffled the two bins' labels over each participant's epochs, keeping their counts";
  if (first.test == "group-shuffle")
    shuffle = fmt::format("shuffled the group labels ({})", first.groups);

  const auto holds_for_all = [&](auto field) {
    return std::ranges::all_of(tests,
                               [&](const TestResult& test) { return test.*field == first.*field; });
  };
  std::string draws = first.is_exact ? fmt::format("all {} arrangements", first.draws)
                                     : fmt::format("{} random draws, seed {}", first.draws, seed);
  if (!holds_for_all(&TestResult::draws)) {
    draws = fmt::format("up to {} draws, seed {}",
                        std::ranges::max(tests, {}, &TestResult::draws).draws, seed);
  }
  const std::string_view tail =
      !holds_for_all(&TestResult::tail)
          ? "one-tailed for scores that cannot be negative, and otherwise two-tailed"
      : first.tail == Tail::two ? "two-tailed"
                                : "one-tailed";
  const bool has_channels = std::ranges::any_of(
      tests, [&](const TestResult& test) { return test.channel.number != first.channel.number; });
  return fmt::format(
      "Scores came from grand averages, and were tested against a permutation distribution that {} "
      "({}; {}).{}",
      shuffle, draws, tail,
      has_channels ? " Corrected p values used the most extreme statistic across channels." : "");
}

}  // namespace erpmeter::report
