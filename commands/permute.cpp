#include "commands/job/group_study.hpp"
#include "engine/request/options.hpp"
#include "report/text/analyses.hpp"
#include "report/text/caveats.hpp"

namespace erpmeter {
namespace command {
namespace {

report::Findings permute(Job& job, const Plan& asked, const Permutation& options,
                         const Output& output) {
  const Plan& plan = job.use_plan(asked, output.record, "permute");
  engine::validate_draws(options.draws, 1);
  const std::unique_ptr<io::RowWriter> table = job.open_tidy_table(output);
  const Output for_null{.path = options.null_path, .precision = output.precision};
  std::optional<report::NullTable> null;
  if (!for_null.path.empty()) null.emplace(job.open_tidy_table(for_null), plan);

  const Comparison& comparison = options.comparison;
  FileStream& stream = find_group(job, comparison);
  const engine::Shuffled shuffled = engine::choose_shuffled(
      options, !comparison.contrast.empty() && stream.starts_with_epochs(), plan);
  LoadedStudy loaded = shuffled == engine::Shuffled::trials
                           ? load_trials(job, stream, plan, comparison)
                           : load_study(job, stream, plan, {comparison});
  job.caller().warn(
      "", {{}, report::permutation_caveats(loaded.study, loaded.design, shuffled, options)});
  engine::PermutationRequest request{options, shuffled, std::move(loaded.trials),
                                     job.recorder().has_page(),
                                     std::bind_front(&Caller::progress, &job.caller())};
  if (null) request.on_draw = std::bind_front(&report::NullTable::add, &*null);
  auto tests =
      engine::permutation_tests(job.executor(), loaded.study, loaded.design, std::move(request));
  engine::dismiss_helpers();

  for (const engine::PermutationTest& test : tests) ++job.summary().statuses[test.outcome.status];
  report::Findings findings =
      report::permutation_findings(std::move(tests), shuffled, loaded.design, plan, options.seed);
  job.publish(findings, *table);
  if (null) null->finish();
  job.recorder().add_study(job.executor(), loaded.study, loaded.design, false);
  job.finish(findings);
  return findings;
}

class PermuteCommand final : public MeasuringCommand {
  [[nodiscard]] Command help() const override {
    return {"permute", "Test scores of grand averages by permutation",
            "  erpmeter permute study/ --measure area --area positive --window 300:600 --contrast "
            "2-1 --draws 100000\n"
            "  erpmeter permute study/ --measure area --area negative --window 150:300 --bins 3 "
            "--null null.csv"};
  }

  Groups options() override {
    return options_around(
        input_group(inputs_),
        comparison_group(
            permutation_.comparison,
            {draws_option(permutation_.draws),
             choice("tail", "SIDE",
                    "two (default), greater or less; an unsigned area of one bin gets greater",
                    permutation_.tail, engine::tail_names),
             choice(
                 "shuffle", "WHAT",
                 "In a contrast of epoched files: people, for a p about the population; or trials",
                 permutation_.shuffle, engine::shuffle_names)}),
        {output_file("null", "FILE", "Also keep the statistic of every draw",
                     permutation_.null_path)});
  }

  void analyse(Job& job, const Plan& plan) override {
    permutation_.seed = inputs_.epochs.seed;
    present(permute(job, plan, permutation_, output_));
  }

  Permutation permutation_;
};

}  // namespace

std::unique_ptr<Declaration> permute_command() { return std::make_unique<PermuteCommand>(); }

}  // namespace command

Analysis permute_files(const Inputs& inputs, const Plan& plan, const Permutation& permutation,
                       const Output& output, const Execution& execution) {
  command::Job job(inputs, execution);
  const report::Findings findings = command::permute(job, plan, permutation, output);
  return command::analysis_of(findings, job.summary());
}

}  // namespace erpmeter
