// The columns and words of permutation tests.
#include "engine/request/options.hpp"
#include "report/text/analyses.hpp"
#include "report/text/group_tests.hpp"

namespace erpmeter::report {
namespace {

using engine::PermutationTest;
using engine::Shuffled;

constexpr Names<Shuffled, 4> shuffled_names{
    "test", {"sign-flip", "bin-swap", "trial-shuffle", "group-shuffle"}};

std::string what_was_shuffled(Shuffled shuffled, const engine::Topic& first,
                              std::string_view groups) {
  if (shuffled == Shuffled::signs && first.is_weighted_sum)
    return fmt::format("flipped the sign of each ERPset's weighted sum ({})", first.bin_label);
  if (shuffled == Shuffled::bins)
    return fmt::format("swapped the two bins ({}) within ERPsets", first.bin_label);
  if (shuffled == Shuffled::groups) return fmt::format("shuffled the group labels ({})", groups);
  return shuffled == Shuffled::trials
             ? "shuffled the two bins' labels over each participant's epochs, keeping their counts"
             : "flipped the sign of each ERPset's waveform";
}

std::string permutation_methods(std::span<const PermutationTest> tests, std::string_view shuffle,
                                std::uint64_t seed) {
  const PermutationTest& first = tests.front();
  const auto holds_for_all = [&](auto field) {
    return std::ranges::all_of(
        tests, [&](const PermutationTest& test) { return test.*field == first.*field; });
  };
  std::string draws = draws_text(first.draws, first.is_exact, seed);
  if (!holds_for_all(&PermutationTest::draws)) {
    draws = fmt::format("up to {} draws, seed {}",
                        std::ranges::max(tests, {}, &PermutationTest::draws).draws, seed);
  }
  std::string_view tail = first.tail == Tail::two ? "two-tailed" : "one-tailed";
  if (!holds_for_all(&PermutationTest::tail))
    tail = "one-tailed for scores that cannot be negative, and otherwise two-tailed";
  const bool has_channels = std::ranges::any_of(tests, [&](const PermutationTest& test) {
    return test.topic.channel.number != first.topic.channel.number;
  });
  return fmt::format(
      "Scores came from grand averages, and were tested against a permutation distribution that {} "
      "({}; {}).{}",
      shuffle, draws, tail,
      has_channels ? " To correct across channels, each p was compared with the smallest p of any "
                     "channel in each draw."
                   : "");
}

std::string in_words(const PermutationTest& test) {
  const engine::PermutationOutcome& outcome = test.outcome;
  const std::string& unit = test.topic.channel.unit;
  if (std::isnan(outcome.p)) return no_test(outcome.estimate, unit, name_of(outcome.status));
  return fmt::format("{}, {}, corrected {} (p_min_p; {}{} permutations{})",
                     amount_text(outcome.estimate, unit), p_text(outcome.p),
                     p_text(outcome.p_min_p), test.is_exact ? "all " : "", test.draws,
                     test.tail == Tail::two ? "" : ", one-tailed");
}

}  // namespace

Findings permutation_findings(std::vector<PermutationTest> tests, Shuffled shuffled,
                              const engine::StudyDesign& design, const Plan& plan,
                              std::uint64_t seed) {
  std::ranges::stable_sort(tests, {}, [](const auto& test) { return test.topic.request; });
  if (shuffled == Shuffled::bins && tests.front().topic.is_weighted_sum) shuffled = Shuffled::signs;
  const std::string groups = groups_of(design);
  // As text, because a double cannot hold every seed.
  const std::string seed_text = std::to_string(seed);
  const TopicColumns columns(plan);
  FindingsBuilder builder(plan, Rows::by_channel, "estimate");
  for (PermutationTest& test : tests) {
    const engine::PermutationOutcome& outcome = test.outcome;
    io::NamedRow row;
    columns.add_subject(test.topic, row);
    row.add({{"estimate", io::Measured{outcome.estimate}},
             {"p", outcome.p},
             {"p_corrected", outcome.p_corrected},
             {"draws", static_cast<double>(test.draws)},
             {"seed", seed_text},
             {"tail", engine::tail_names[test.tail]},
             {"exact", test.is_exact ? "yes" : "no"}});
    columns.add_details(test.topic, name_of(outcome.status), row);
    add_test_columns(shuffled_names[shuffled], groups, test.erpsets, outcome.unscored, row);
    row.add({{"p_min_p", outcome.p_min_p}});
    builder.add({test.topic, outcome.estimate, outcome.status, std::isnan(outcome.p), -1,
                 std::move(test.null)},
                row, subject_of(columns, test.topic, design) + ": " + in_words(test));
  }
  Findings findings = builder.finish();
  findings.methods =
      permutation_methods(tests, what_was_shuffled(shuffled, tests.front().topic, groups), seed);
  finish_test_table(findings, "p");
  warn_of_unscored(findings, "draws", "and are left out of p");
  return findings;
}

NullTable::NullTable(std::unique_ptr<io::RowWriter> rows, const Plan& plan)
    : rows_(std::move(rows)), columns_(plan) {
  rows_->set_columns(row_of({}, 0, 0).names);
}

io::NamedRow NullTable::row_of(const engine::Topic& topic, std::uint64_t draw,
                               double statistic) const {
  io::NamedRow row;
  columns_.add_subject(topic, row);
  row.add({{"label", columns_.label_of(topic)},
           {"draw", static_cast<double>(draw + 1)},
           {"value", io::Measured{statistic}}});
  return row;
}

void NullTable::add(const engine::Topic& topic, std::uint64_t draw, double statistic) {
  rows_->add_row(row_of(topic, draw, statistic).cells);
}

}  // namespace erpmeter::report
