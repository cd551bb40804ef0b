#include "report/text/caveats.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/statistics/imbalance.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

using engine::GroupPart, engine::StudyDesign;

void warn_of_snapping(const Measure& measure, Caveats& caveats) {
  if (!engine::snaps_to_points(measure)) return;
  const bool is_peak = measure.kind == MeasureKind::peak_latency;
  caveats.push_back(fmt::format(
      "{} moves in whole samples{}, which leaves the jackknife nearly powerless: in simulations, "
      "such a latency showed a shift of 16 ms in 1% of studies, and an exact one in 62%; use {}"
      "--convention continuous",
      name_of(measure.kind), is_peak ? " under every convention" : " under this convention",
      is_peak ? "fractional-area-latency or fractional-peak-latency, with " : ""));
}

void warn_of_dependent_bin(const GroupPart& part, const StudyDesign& design, Caveats& caveats) {
  if (design.bin_factors.empty()) return;
  if (const std::optional<int> bin = engine::dependent_bin(part)) {
    caveats.push_back(fmt::format(
        "bin {} is a weighted sum of other bins in the ANOVA, as a difference wave is, and so no "
        "condition of its own; compare only the conditions",
        *bin));
  }
}

void warn_of_group_sizes(const GroupPart& part, const StudyDesign& design, std::string_view remedy,
                         Caveats& caveats) {
  if (const engine::Imbalance sizes = engine::imbalance_of_groups(part, design); sizes.is_large()) {
    caveats.push_back(fmt::format(
        "the groups have {} and {} people; shuffling them assumes equal noise, and gave about 15% "
        "false positives in simulations where the small group was noisier; {}",
        sizes.fewer, sizes.more, remedy));
  }
}

// An FDR over thousands of points rests on the far tail of t.
void warn_of_small_groups(const GroupPart& part, const StudyDesign& design, Caveats& caveats) {
  constexpr double fewest = 8;
  const engine::Imbalance sizes = engine::imbalance_of_groups(part, design);
  if (!sizes.is_large() || sizes.fewer >= fewest) return;
  caveats.push_back(fmt::format(
      "with {} people against {}, Welch's p is often far too small, and the false discovery rate "
      "does not hold; use --correction tmax or cluster",
      sizes.fewer, sizes.more));
}

void warn_of_few_draws(const GroupPart& part, const StudyDesign& design, std::uint64_t draws,
                       Caveats& caveats) {
  constexpr std::size_t draws_for_five_percent = 20;
  const std::size_t channels = engine::tests_per_unit(part, design);
  if (channels == 1 || draws >= draws_for_five_percent * channels) return;
  caveats.push_back(fmt::format(
      "with {} draws for {} channels, p_min_p can hardly fall below .05; give --draws {} or more",
      draws, channels, std::max<std::size_t>(10'000, 200 * channels)));
}

void warn_of_trial_counts(const GroupPart& part, const StudyDesign& design, Caveats& caveats) {
  const engine::Imbalance trials = engine::imbalance_of_trials(part, design);
  const auto biased = std::ranges::find_if_not(part.group.measures, engine::is_linear);
  if (!trials.is_large() || biased == part.group.measures.end()) return;
  caveats.push_back(fmt::format(
      "the {} have {:.0f} and {:.0f} trials on average, and noise biases {}, so the test can take "
      "a difference in noise for an effect; measure the mean instead",
      design.group_names.empty() ? "bins" : "groups", trials.fewer, trials.more,
      engine::specific_name(*biased)));
}

void warn_of_localized_zero(const GroupPart& part, const StudyDesign& design, Caveats& caveats) {
  const bool is_against_zero =
      design.group_names.empty() && (part.terms.empty() || !engine::sums_to_zero(part.terms));
  if (is_against_zero && std::ranges::any_of(part.group.measures, engine::has_localizer))
    caveats.emplace_back(
        "the localizer puts the window where these data are largest, which biases a test against "
        "zero; compare bins or groups, or take the window from other data");
}

void warn_of_eye_channels(const GroupPart& part, Caveats& caveats) {
  std::vector<std::string> labels;
  for (const ScoredChannel& channel : part.descriptions[0].channels) {
    const std::string label = lower_ascii(trim(channel.label));
    if (label.find("eog") != std::string::npos || label == "heo" || label == "veo")
      labels.emplace_back(trim(channel.label));
  }
  if (labels.empty()) return;
  caveats.push_back(fmt::format(
      "the test includes {}, where eye movements can pass for an effect; choose the scalp's "
      "channels with --channels",
      listed(labels)));
}

}  // namespace

Caveats jackknife_caveats(const engine::GroupTensors& study, const StudyDesign& design) {
  Caveats caveats;
  for (const GroupPart& part : study.parts()) {
    for (const Measure& measure : part.group.measures) warn_of_snapping(measure, caveats);
    warn_of_dependent_bin(part, design, caveats);
    if (design.is_contrast) warn_of_localized_zero(part, design, caveats);
    if (const engine::Imbalance sizes = engine::imbalance_of_groups(part, design);
        design.is_anova() && sizes.is_large()) {
      caveats.push_back(fmt::format(
          "the groups range from {} to {} people, and the ANOVA assumes that they vary alike; "
          "--groups with a --contrast compares two by Welch's t, which does not",
          sizes.fewer, sizes.more));
    }
  }
  return caveats;
}

Caveats permutation_caveats(const engine::GroupTensors& study, const StudyDesign& design,
                            engine::Shuffled shuffled, const Permutation& options) {
  Caveats caveats;
  if (shuffled == engine::Shuffled::trials && !options.shuffle && study.members().size() > 1) {
    caveats.emplace_back(
        "trials were shuffled within each person, so p is about these people, and not about the "
        "population that they come from; for that give --shuffle people, or confirm this test with "
        "--shuffle trials");
  }
  for (const GroupPart& part : study.parts()) {
    warn_of_group_sizes(part, design, "`erpmeter jackknife --groups` does not", caveats);
    warn_of_trial_counts(part, design, caveats);
    warn_of_few_draws(part, design, options.draws, caveats);
    if (part.contrast.empty()) warn_of_localized_zero(part, design, caveats);
  }
  return caveats;
}

Caveats multiverse_caveats(const engine::GroupTensors& study, const StudyDesign& design,
                           bool is_jackknifed) {
  Caveats caveats;
  for (const GroupPart& part : study.parts()) {
    for (const Measure& measure : part.group.measures) {
      if (is_jackknifed) warn_of_snapping(measure, caveats);
    }
    warn_of_group_sizes(part, design, "distrust a joint p that only just passes", caveats);
    if (!is_jackknifed) warn_of_trial_counts(part, design, caveats);
    warn_of_localized_zero(part, design, caveats);
  }
  return caveats;
}

Caveats pointwise_caveats(const engine::GroupTensors& study, const StudyDesign& design,
                          bool has_draws) {
  Caveats caveats;
  const GroupPart& part = study.parts().front();
  warn_of_eye_channels(part, caveats);
  warn_of_dependent_bin(part, design, caveats);
  if (has_draws) {
    warn_of_group_sizes(part, design, "distrust a p that only just passes", caveats);
  } else {
    warn_of_small_groups(part, design, caveats);
  }
  return caveats;
}

}  // namespace erpmeter::report
