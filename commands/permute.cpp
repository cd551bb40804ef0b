#include <algorithm>
#include <deque>

#include "commands/job/group_inputs.hpp"
#include "commands/job/recorder.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/resampling/permutation.hpp"
#include "engine/resampling/shuffled_people.hpp"
#include "engine/resampling/trials.hpp"
#include "io/text/equation_file.hpp"
#include "report/text/test_tables.hpp"

namespace erpmeter {
namespace {

// The statistic is then the score of one wave, not a difference of scores.
void refuse_latencies(const Plan& plan, bool shuffles_trials) {
  for (const Request& request : plan.requests) {
    const engine::MeasureFacts& facts = engine::facts_of(request.measure.kind);
    if (facts.quantity != engine::Quantity::latency) continue;
    if (!shuffles_trials)
      refuse_usage("{} of one bin has nothing to be tested against; add --contrast or --groups",
                   facts.name);
    refuse_usage(
        "{} of a difference wave has nothing to be tested against; to compare the two bins' "
        "latencies, average the files first",
        facts.name);
  }
}

Tail tail_of(const Permutation& permutation, const Measure& measure, bool scores_one_wave) {
  return permutation.tail.value_or(
      scores_one_wave && !engine::can_be_negative(measure) ? Tail::greater : Tail::two);
}

engine::Resampling design_of(const engine::Executor& executor, const engine::GroupPart& part,
                             const engine::TestUnit& unit) {
  std::vector<engine::Participant> participants;
  for (const auto& files : unit.files) {
    for (const std::size_t file : files) {
      participants.push_back({part.tensor.at(file, unit.bins[0]),
                              unit.bins.size() > 1 ? part.tensor.at(file, unit.bins[1]) : nullptr});
    }
  }
  return engine::shuffled_resampling(executor, part.plan, participants,
                                     part.tensor.shape().channels,
                                     unit.files.size() > 1 ? unit.files[0].size() : 0);
}

// Without their numbers, as [measure][channel].
std::vector<TestResult> describe_tests(const engine::GroupPart& part,
                                       const engine::StudyDesign& design,
                                       const engine::TestUnit& unit) {
  const char* within = design.is_contrast ? "bin-swap" : "sign-flip";
  if (!part.contrast.empty()) within = "trial-shuffle";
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

// Passes each batch of draws on to whatever wants it.
struct DrawKeeper {
  std::vector<TestResult> tests;
  std::vector<engine::Histogram> histograms;
  report::TestTable* null_table;
  const Caller& caller;
  bool keeps_histograms = false;

  void operator()(std::uint64_t first, std::size_t count, std::uint64_t total,
                  std::span<const double> statistics) {
    for (std::size_t draw = 0; null_table != nullptr && draw < count; ++draw) {
      for (std::size_t i = 0; i < tests.size(); ++i)
        null_table->write_draw(tests[i], first + draw, statistics[i * count + draw]);
    }
    for (std::size_t i = 0; keeps_histograms && i < tests.size(); ++i)
      histograms[i].add(statistics.subspan(i * count, count));
    caller.progress(first + count, total);
  }
};

}  // namespace

Analysis permute_files(const Inputs& inputs, const Plan& plan, const Permutation& permutation,
                       const Output& output, const Execution& execution) {
  const engine::Executor executor(execution);
  const Caller caller(execution);
  const Plan resolved = io::with_equations(plan, caller);
  engine::validate(resolved);
  engine::validate_draws(permutation.draws, 1);
  report::TestTable table(output, resolved, caller);
  std::unique_ptr<report::TestTable> null_table;
  if (!permutation.null_path.empty()) {
    null_table = std::make_unique<report::TestTable>(
        Output{.path = permutation.null_path, .precision = output.precision}, resolved, caller);
    null_table->begin_null_distribution();
  }
  command::Recorder recorder(output.record, resolved, "permute");
  command::FileStream stream(inputs, execution, io::Detail::waveforms);
  const Comparison& comparison = permutation.comparison;
  const bool shuffles_trials =
      comparison.groups.empty() && !comparison.contrast.empty() && stream.starts_with_epochs();
  const bool scores_one_wave =
      shuffles_trials || (comparison.groups.empty() && comparison.contrast.empty());
  if (scores_one_wave) refuse_latencies(resolved, shuffles_trials);
  const auto outputs = recorder.outputs({output.path, permutation.null_path});
  command::LoadedStudy loaded =
      shuffles_trials ? command::load_trials(stream, resolved, comparison, outputs, executor)
                      : command::load_study(stream, resolved, comparison, "", outputs, executor,
                                            command::Spread::threads);

  Analysis analysis{loaded.summary, {}};
  // For each request, in the order of its tests.
  std::vector<std::deque<engine::Histogram>> nulls(resolved.requests.size());
  for (std::size_t p = 0; p < loaded.study.parts().size(); ++p) {
    const engine::GroupPart& part = loaded.study.parts()[p];
    std::vector<Tail> tails;
    for (const Measure& measure : part.group.measures)
      tails.push_back(tail_of(permutation, measure, scores_one_wave));
    for (const engine::TestUnit& unit : engine::test_units(part, loaded.design)) {
      const engine::Resampling design =
          shuffles_trials ? engine::grand_average_resampling(std::move(loaded.trials[p]))
                          : design_of(executor, part, unit);
      DrawKeeper keeper{describe_tests(part, loaded.design, unit), {}, null_table.get(), caller};
      keeper.histograms.resize(keeper.tests.size());
      keeper.keeps_histograms = recorder.has_page();
      const engine::PermutationRun run = engine::run_permutation(
          executor, part.plan, design, tails, permutation.draws, permutation.seed,
          {std::ref(keeper), keeper.keeps_histograms || null_table != nullptr});
      for (std::size_t i = 0; i < keeper.tests.size(); ++i) {
        TestResult& test = analysis.tests.emplace_back(keeper.tests[i]);
        fill_in(test, run, run.outcomes[i], tails[i / design.channels]);
        nulls[test.request].push_back(std::move(keeper.histograms[i]));
        ++analysis.summary.statuses[run.outcomes[i].status];
      }
    }
  }
  engine::dismiss_helpers();
  command::finish_tests(analysis.tests, resolved, execution);
  table.write_tests(analysis.tests, permutation.seed);
  if (stream.has_read_epochs()) recorder.note_epochs(inputs.epochs);
  recorder.add_study(executor, loaded.study, loaded.design, false);
  for (const TestResult& test : analysis.tests) {
    recorder.add_test(test, std::move(nulls[test.request].front()));
    nulls[test.request].pop_front();
  }
  analysis.summary.methods =
      recorder.finish(report::permutation_methods(analysis.tests, permutation.seed));
  table.commit();
  if (null_table) null_table->commit();
  recorder.commit();
  return analysis;
}

}  // namespace erpmeter
