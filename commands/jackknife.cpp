#include <algorithm>

#include "commands/job/group_study.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/score_arrays.hpp"
#include "report/text/analyses.hpp"

namespace erpmeter {
namespace command {
namespace {

// A request's place among the parts.
struct PlaceInParts {
  const engine::JackknifedPart* part = nullptr;
  std::size_t measure = 0;
};

io::ExtraColumns jackknife_columns() { return {"retrieved", "grand_value", "se", "group"}; }

// The scores of the averages without each file.
struct LeftOutTable {
  LoadedStudy loaded;
  std::vector<std::unique_ptr<engine::JackknifedPart>> parts{};
  std::vector<PlaceInParts> places{};  // of each request

  [[nodiscard]] ErpsetScores scores_without(std::size_t file) const {
    const engine::Member& member = loaded.study.members()[file];
    ErpsetScores scores{member.path, member.name, {}};
    for (const PlaceInParts& place : places)
      scores.requests.push_back(place.part->scores_without(file, place.measure));
    return scores;
  }

  [[nodiscard]] io::ScoreRows rows(std::size_t file, const ErpsetScores& scores) const {
    const engine::StudyDesign& design = loaded.design;
    std::string_view group;
    if (!design.group_names.empty()) group = design.group_names[design.group_of_file[file]];
    return {scores, [this, file, group](std::size_t request, std::size_t index,
                                        std::vector<io::Cell>& row) {
              const PlaceInParts& place = places[request];
              const engine::JackknifeExtras extras = place.part->extras(file, place.measure, index);
              row.insert(row.end(), {io::Measured{extras.retrieved}, io::Measured{extras.whole},
                                     io::Measured{extras.se}, group});
            }};
  }
};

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

// Applies `strict`, even if there is no writer.
void write_scores(const engine::Executor& executor, const LeftOutTable& table, const Plan& plan,
                  bool strict, io::ScoreWriter* writer) {
  if (writer == nullptr && !engine::may_object(plan, strict)) return;
  using Rendered = std::pair<ErpsetScores, io::Rendering>;
  const std::size_t files = table.loaded.study.members().size();
  if (writer != nullptr) {
    writer->begin(table.scores_without(0));
    writer->expect(files);
  }
  engine::for_each_in_order(
      executor, 0, files,
      [&](std::size_t file) {
        Rendered rendered{table.scores_without(file), {}};
        at_place("the average without " + utf8(rendered.first.path),
                 [&] { engine::refuse_objectionable(rendered.first, plan, strict); });
        if (writer != nullptr) rendered.second = writer->render(table.rows(file, rendered.first));
        return rendered;
      },
      [&](engine::Outcome<Rendered>& outcome) {
        const Rendered rendered = outcome.take();
        if (writer != nullptr)
          writer->write(table.rows(outcome.index, rendered.first), rendered.second);
      });
  if (writer != nullptr) writer->finish();
}

std::shared_ptr<const ScoreArrays> arrays_of(const std::shared_ptr<LeftOutTable>& table,
                                             const Plan& plan) {
  table->loaded.study.forget_waveforms();
  const auto copy_values = [table](std::size_t request, std::size_t file, double* values) {
    const PlaceInParts& place = table->places[request];
    place.part->copy_values(file, place.measure, values);
  };
  const auto with_rows = [table](std::size_t file, const auto& use) {
    use(table->rows(file, table->scores_without(file)));
  };
  return io::as_arrays(
      {plan, jackknife_columns(), table->loaded.study.members().size(), copy_values, with_rows});
}

report::Findings jackknife(Job& job, const Plan& asked, const Jackknife& options,
                           const Output& output) {
  const Plan& plan = job.use_plan(asked, output.record, "jackknife");
  const bool has_test = check_options(options);
  const std::unique_ptr<io::RowWriter> table = has_test ? job.open_tidy_table(output) : nullptr;
  const Output kept{.path = options.scores_path, .precision = output.precision};
  const Output& for_scores = has_test ? kept : output;
  std::unique_ptr<io::ScoreWriter> scores;
  if (!for_scores.path.empty() || (!has_test && output.arrays == nullptr)) {
    scores = io::open_score_writer(job.outputs(), for_scores,
                                   io::choose_tidy_format(for_scores, job.caller()), plan,
                                   jackknife_columns());
  }

  const auto left_out = std::make_shared<LeftOutTable>(
      LeftOutTable{load_study(job, find_group(job, options.comparison), plan, options.comparison,
                              options.covariate, Spread::ranks)});
  LoadedStudy& loaded = left_out->loaded;
  loaded.design.is_anova = options.anova;
  std::vector<engine::JackknifeTest> tests;
  left_out->places.resize(plan.requests.size());
  for (const engine::GroupPart& gathered : loaded.study.parts()) {
    const auto& part = left_out->parts.emplace_back(
        std::make_unique<engine::JackknifedPart>(job.executor(), gathered, loaded.design));
    for (std::size_t m = 0; m < gathered.group.requests.size(); ++m)
      left_out->places[gathered.group.requests[m]] = {part.get(), m};
    part->count_statuses(job.summary().statuses);
    if (has_test) std::ranges::move(part->tests(), std::back_inserter(tests));
  }
  write_scores(job.executor(), *left_out, plan, job.is_strict() && !has_test, scores.get());
  report::Findings findings = report::jackknife_findings(std::move(tests), loaded.design, plan);
  if (has_test) job.publish(findings, *table);
  job.recorder().add_study(job.executor(), loaded.study, loaded.design, true);
  job.finish(findings);
  if (!has_test && output.arrays != nullptr) *output.arrays = arrays_of(left_out, plan);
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
