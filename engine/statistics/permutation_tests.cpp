#include "engine/statistics/permutation_tests.hpp"

#include <algorithm>

#include "engine/request/measure_catalog.hpp"
#include "engine/resampling/shuffled_people.hpp"
#include "engine/resampling/trials.hpp"

namespace erpmeter::engine {
namespace {

// The statistic is then the score of one wave, not a difference of scores.
bool scores_one_wave(Shuffled shuffled) {
  return shuffled == Shuffled::signs || shuffled == Shuffled::trials;
}

void require_linear_measures(const GroupPart& part, const Topic& topic) {
  for (const Measure& measure : part.group.measures) {
    if (is_linear(measure)) continue;
    refuse_usage(
        "the contrast {} is not just one bin minus another, and permute can test that only for "
        "mean, amplitude, slope or an integral area, not {}; use jackknife, or make a bin of the "
        "weighted waves with --equation",
        topic.bins, specific_name(measure));
  }
}

Resampling resampling_of(const Executor& executor, const GroupPart& part, const TestUnit& unit,
                         std::size_t channels) {
  // The score of the weighted waves is then the weighted sum of their scores.
  const bool is_weighted = part.has_weighted_sum();
  Tensor weighted({is_weighted ? unit.erpsets() : 0, 1, channels, part.tensor.shape().samples});
  std::vector<Participant> participants;
  for (const auto& files : unit.files) {
    for (const std::size_t file : files) {
      const std::size_t person = participants.size();
      for (std::size_t channel = 0; is_weighted && channel < channels; ++channel)
        part.write_contrast_wave(file, channel, weighted.at(person, 0, channel));
      participants.push_back(
          {is_weighted ? weighted.at(person) : part.tensor.at(file, unit.bins[0]),
           is_pair(part.terms) ? part.tensor.at(file, unit.bins[1]) : nullptr});
    }
  }
  return shuffled_resampling(executor, part.plan, participants, channels,
                             unit.files.size() > 1 ? unit.files[0].size() : 0);
}

// Gives them their numbers. They are [measure][channel].
void run_tests(const Executor& executor, const CompiledPlan& plan, const Resampling& resampling,
               std::span<const Tail> tails, const PermutationRequest& request,
               std::span<PermutationTest> tests) {
  const auto see = [&](std::uint64_t first, std::size_t count, std::uint64_t total,
                       std::span<const double> statistics) {
    for (std::size_t draw = 0; request.on_draw && draw < count; ++draw) {
      for (std::size_t i = 0; i < tests.size(); ++i)
        request.on_draw(tests[i].topic, first + draw, statistics[i * count + draw]);
    }
    for (std::size_t i = 0; request.keeps_histograms && i < tests.size(); ++i)
      tests[i].null.add(statistics.subspan(i * count, count));
    request.on_progress(first + count, total);
  };
  const PermutationRun run =
      run_permutation(executor, plan, resampling, tails, request.options.draws,
                      request.options.seed, {see, request.keeps_histograms || request.on_draw});
  for (std::size_t i = 0; i < tests.size(); ++i) {
    tests[i].outcome = run.outcomes[i];
    tests[i].draws = run.draws;
    tests[i].is_exact = run.is_exact;
  }
}

}  // namespace

Shuffled choose_shuffled(const Permutation& options, bool has_epochs, const Plan& plan) {
  const Comparison& comparison = options.comparison;
  if (options.shuffle == ShuffleUnit::trials && (!has_epochs || !comparison.groups.empty()))
    refuse_usage(
        "--shuffle trials needs epoched files and a --contrast, and no groups; leave it out");
  if (!comparison.groups.empty()) return Shuffled::groups;
  if (!comparison.contrast.empty() && (!has_epochs || options.shuffle == ShuffleUnit::people))
    return Shuffled::bins;
  for (const Request& request : plan.requests) {
    const MeasureFacts& facts = facts_of(request.measure.kind);
    if (facts.quantity != Quantity::latency) continue;
    if (comparison.contrast.empty())
      refuse_usage("{} of one bin has nothing to be tested against; add --contrast or --groups",
                   facts.name);
    refuse_usage(
        "{} of a difference wave has nothing to be tested against; to compare the two bins' "
        "latencies, average the files first with --shuffle people",
        facts.name);
  }
  return comparison.contrast.empty() ? Shuffled::signs : Shuffled::trials;
}

std::vector<PermutationTest> permutation_tests(const Executor& executor, const GroupTensors& study,
                                               const StudyDesign& design,
                                               PermutationRequest request) {
  std::vector<PermutationTest> tests;
  for (std::size_t p = 0; p < study.parts().size(); ++p) {
    const GroupPart& part = study.parts()[p];
    std::vector<Tail> tails;
    for (const Measure& measure : part.group.measures) {
      const bool is_unsigned = scores_one_wave(request.shuffled) && !can_be_negative(measure);
      tails.push_back(request.options.tail.value_or(is_unsigned ? Tail::greater : Tail::two));
    }
    for (const TestUnit& unit : test_units(part, design)) {
      const std::size_t channels = tests_per_unit(part, design);
      const std::size_t count = tails.size() * channels;
      for (std::size_t i = 0; i < count; ++i)
        tests.push_back({topic_of(part, design, unit, i / channels, i % channels), unit.erpsets(),
                         tails[i / channels]});
      if (part.has_weighted_sum()) require_linear_measures(part, tests.back().topic);
      const Resampling resampling = request.shuffled == Shuffled::trials
                                        ? grand_average_resampling(std::move(request.trials[p]))
                                        : resampling_of(executor, part, unit, channels);
      run_tests(executor, part.plan, resampling, tails, request, std::span(tests).last(count));
    }
  }
  return tests;
}

}  // namespace erpmeter::engine
