#include <algorithm>
#include <deque>

#include "api/group_inputs.hpp"
#include "api/recorder.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/resampling/permutation.hpp"
#include "io/tables/test_tables.hpp"

namespace erpmeter {
namespace {

constexpr std::uint64_t most_draws = 10'000'000'000;

bool flips_signs(const Comparison& comparison) {
  return comparison.contrast.empty() && comparison.groups.empty();
}

void check_options(const Permutation& permutation, const Plan& plan) {
  engine::validate(plan);
  if (permutation.draws < 1 || permutation.draws > most_draws) {
    refuse_usage("draws {} is outside 1 to {}; 10000 is usual", permutation.draws, most_draws);
  }
  for (const Request& request : plan.requests) {
    const engine::MeasureFacts& facts = engine::facts_of(request.measure.kind);
    if (flips_signs(permutation.comparison) && facts.quantity == engine::Quantity::latency) {
      refuse_usage("{} of one bin has nothing to be tested against; add --contrast or --groups",
                   facts.name);
    }
  }
}

Tail tail_of(const Permutation& permutation, const Measure& measure) {
  const bool cannot_be_negative = flips_signs(permutation.comparison) &&
                                  measure.area != Area::integral &&
                                  engine::facts_of(measure.kind).quantity == engine::Quantity::area;
  return permutation.tail.value_or(cannot_be_negative ? Tail::greater : Tail::two);
}

engine::ShuffledDesign design_of(const engine::Executor& executor, const engine::PackedPart& part,
                                 const engine::TestUnit& unit) {
  std::vector<engine::Participant> participants;
  for (const auto& files : unit.files) {
    for (const std::size_t file : files) {
      participants.push_back({part.tensor.at(file, unit.bins[0]),
                              unit.bins.size() > 1 ? part.tensor.at(file, unit.bins[1]) : nullptr});
    }
  }
  return {executor, part.plan, participants, part.tensor.shape().channels,
          unit.files.size() > 1 ? unit.files[0].size() : 0};
}

// Without their numbers, as [measure][channel].
std::vector<TestResult> describe_tests(const engine::PackedPart& part,
                                       const engine::StudyDesign& design,
                                       const engine::TestUnit& unit) {
  const char* within = design.is_contrast ? "bin-swap" : "sign-flip";
  std::vector<TestResult> tests;
  for (std::size_t measure = 0; measure < part.group.measures.size(); ++measure) {
    for (std::size_t channel = 0; channel < part.tensor.shape().channels; ++channel) {
      tests.push_back(engine::describe_test(part, design, unit, measure, channel));
      tests.back().test = design.group_names.empty() ? within : "group-shuffle";
    }
  }
  return tests;
}

void fill_in(TestResult& test, const engine::PermutationRun& run,
             const engine::PermutationOutcome& outcome, Tail tail) {
  test.estimate = outcome.estimate;
  test.status = name_of(outcome.status);
  test.p = outcome.p;
  test.p_corrected = outcome.p_corrected;
  test.unscored = outcome.unscored;
  test.tail = tail;
  test.draws = run.draws;
  test.is_exact = run.is_exact;
}

void write_draws(io::TestTable& table, const std::vector<TestResult>& tests, std::uint64_t first,
                 std::span<const double> statistics) {
  const std::size_t count = statistics.size() / tests.size();
  for (std::size_t draw = 0; draw < count; ++draw) {
    for (std::size_t i = 0; i < tests.size(); ++i)
      table.write_draw(tests[i], first + draw, statistics[i * count + draw]);
  }
}

}  // namespace

Analysis permute_files(const Inputs& inputs, const Plan& plan, const Permutation& permutation,
                       const Output& output, const Execution& execution) {
  const engine::Executor executor(execution);
  const engine::Reporter reporter(execution);
  check_options(permutation, plan);
  io::TestTable table(output, plan, reporter);
  std::unique_ptr<io::TestTable> null_table;
  if (!permutation.null_path.empty()) {
    null_table = std::make_unique<io::TestTable>(
        Output{.path = permutation.null_path, .precision = output.precision}, plan, reporter);
    null_table->begin_null_distribution();
  }
  api::Recorder recorder(output.record, plan, "permute");
  const api::LoadedStudy loaded =
      api::load_study(inputs, plan, permutation.comparison, "",
                      recorder.outputs({output.path, permutation.null_path}), executor, execution);

  Analysis analysis{loaded.summary, {}};
  // For each request, in the order of its tests.
  std::vector<std::deque<engine::Histogram>> nulls(plan.requests.size());
  for (const engine::PackedPart& part : loaded.study.parts()) {
    std::vector<Tail> tails;
    for (const Measure& measure : part.group.measures)
      tails.push_back(tail_of(permutation, measure));
    for (const engine::TestUnit& unit : engine::test_units(part, loaded.design)) {
      std::vector<TestResult> tests = describe_tests(part, loaded.design, unit);
      std::vector<engine::Histogram> histograms(tests.size());
      const engine::PermutationRun run = engine::run_permutation(
          executor, part.plan, design_of(executor, part, unit), tails, permutation.draws,
          permutation.seed,
          [&](std::uint64_t first, std::size_t count, std::uint64_t total,
              std::span<const double> statistics) {
            if (null_table) write_draws(*null_table, tests, first, statistics);
            for (std::size_t i = 0; recorder.has_page() && i < tests.size(); ++i)
              histograms[i].add(statistics.subspan(i * count, count));
            reporter.progress(first + count, total);
          });
      for (std::size_t i = 0; i < tests.size(); ++i) {
        fill_in(tests[i], run, run.outcomes[i], tails[i / part.tensor.shape().channels]);
        nulls[tests[i].request].push_back(std::move(histograms[i]));
        ++analysis.summary.statuses[run.outcomes[i].status];
      }
      std::ranges::move(tests, std::back_inserter(analysis.tests));
    }
  }
  api::finish_tests(analysis.tests, plan, execution);
  table.write_tests(analysis.tests, permutation.seed);
  recorder.add_study(executor, loaded.study, loaded.design, false);
  for (const TestResult& test : analysis.tests) {
    recorder.add_test(test, std::move(nulls[test.request].front()));
    nulls[test.request].pop_front();
  }
  analysis.summary.methods =
      recorder.finish(engine::permutation_methods(analysis.tests, permutation.seed));
  table.commit();
  if (null_table) null_table->commit();
  recorder.commit();
  return analysis;
}

}  // namespace erpmeter
