#include "commands/job/group_study.hpp"
#include "io/tables/formats.hpp"
#include "report/text/analyses.hpp"
#include "report/text/left_out_table.hpp"

namespace erpmeter {
namespace command {
namespace {

// Returns whether there is anything to test.
bool check_options(const Jackknife& jackknife) {
  const Comparison& comparison = jackknife.comparison;
  const bool has_table = !comparison.groups.empty() || !jackknife.covariate.empty();
  if (!comparison.groups.empty() && !jackknife.covariate.empty())
    refuse_usage("groups and a covariate are separate tests; give one of them");
  if (jackknife.anova && (has_table || !comparison.contrast.empty())) {
    refuse_usage(
        "anova compares the bins of --bins within one group; leave out the contrast, groups and "
        "covariate");
  }
  const bool has_test = jackknife.anova || has_table || !comparison.contrast.empty();
  if (!has_test && !jackknife.scores_path.empty())
    refuse_usage("without a test the scores are the output; use -o instead of --scores");
  return has_test;
}

report::Findings jackknife(Job& job, const Plan& asked, const Jackknife& options,
                           const Output& output) {
  const Plan& plan = job.use_plan(asked, output.record, "jackknife");
  const bool has_test = check_options(options);
  const std::unique_ptr<io::RowWriter> table = has_test ? job.open_tidy_table(output) : nullptr;
  const Output kept{.path = options.scores_path, .precision = output.precision};
  const Output& for_scores = has_test ? kept : output;
  std::unique_ptr<io::ScoreWriter> scores;
  Format format = Format::memory;
  if (!for_scores.path.empty() || (!has_test && output.arrays == nullptr)) {
    format = io::choose_tidy_format(for_scores, job.caller());
    scores = io::open_score_writer(job.outputs(), for_scores, format, plan,
                                   report::LeftOutTable::extra_columns());
  }

  LoadedStudy loaded = load_study(job, find_group(job, options.comparison), plan,
                                  options.comparison, options.covariate, Spread::ranks);
  loaded.design.is_anova = options.anova;
  if (const auto caveat = io::unit_caveat(format, loaded.study.descriptions()))
    job.caller().warn(*caveat);
  const auto left_out = std::make_shared<report::LeftOutTable>(
      job.executor(), std::move(loaded.study), loaded.design, plan);
  left_out->count_statuses(job.summary().statuses);
  left_out->write(job.executor(), job.is_strict() && !has_test, scores.get());
  report::Findings findings = report::jackknife_findings(left_out->tests(), loaded.design, plan);
  if (has_test) job.publish(findings, *table);
  job.recorder().add_study(job.executor(), left_out->study(), loaded.design, true);
  job.finish(findings);
  if (!has_test && output.arrays == nullptr) left_out->add_headlines(findings);
  if (!has_test && output.arrays != nullptr) *output.arrays = left_out->as_arrays();
  return findings;
}

class JackknifeCommand final : public MeasuringCommand {
  [[nodiscard]] Command help() const override {
    return {
        "jackknife", "Score leave-one-out grand averages, and test them",
        "  erpmeter jackknife study/ --measure fractional-peak-latency --window 200:700 --channels "
        "Pz --contrast 2-1 --convention continuous\n"
        "  erpmeter jackknife study/ --plan p3.toml --covariate participants.tsv:age -o age.csv"};
  }

  Groups options() override {
    return options_around(
        input_group(inputs_),
        comparison_group(jackknife_.comparison,
                         {as_typed(OptionKind::people_table, "covariate", "FILE[:COLUMN]",
                                   "Correlate with a number: a table of files and their values",
                                   jackknife_.covariate),
                          flag("anova", "Compare all the bins of --bins", jackknife_.anova)}),
        {output_file("scores", "FILE", "With a test, also keep the leave-one-out scores",
                     jackknife_.scores_path)});
  }

  void analyse(Job& job, const Plan& plan) override {
    present(jackknife(job, plan, jackknife_, output_));
  }

  Jackknife jackknife_;
};

}  // namespace

std::unique_ptr<Declaration> jackknife_command() { return std::make_unique<JackknifeCommand>(); }

}  // namespace command

Analysis jackknife_files(const Inputs& inputs, const Plan& plan, const Jackknife& jackknife,
                         const Output& output, const Execution& execution) {
  command::Job job(inputs, execution);
  const report::Findings findings = command::jackknife(job, plan, jackknife, output);
  return command::analysis_of(findings, job.summary());
}

}  // namespace erpmeter
