#include <algorithm>

#include "commands/job/group_inputs.hpp"
#include "commands/job/recorder.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/scoring/statuses.hpp"
#include "engine/statistics/jackknifed_part.hpp"
#include "io/tables/score_arrays.hpp"
#include "io/tables/score_writer.hpp"
#include "io/text/equation_file.hpp"
#include "report/text/test_tables.hpp"

namespace erpmeter {
namespace {

// A request's place among the parts.
struct Source {
  const engine::JackknifedPart* part = nullptr;
  std::size_t measure = 0;
};

io::ExtraColumns jackknife_columns() { return {"retrieved", "grand_value", "se", "group"}; }

std::unique_ptr<io::ScoreWriter> open_scores(const Output& output, const Plan& plan,
                                             const Caller& caller) {
  return io::open_score_writer(output, report::choose_tidy_format(output, caller), plan,
                               jackknife_columns());
}

// The scores of the averages without each file.
struct LeftOutTable {
  command::LoadedStudy loaded;
  std::vector<std::unique_ptr<engine::JackknifedPart>> parts{};
  std::vector<Source> sources{};  // of each request

  [[nodiscard]] ErpsetScores scores_without(std::size_t file) const {
    const engine::Member& member = loaded.study.members()[file];
    ErpsetScores scores{member.path, member.name, {}};
    for (const Source& source : sources)
      scores.requests.push_back(source.part->scores_without(file, source.measure));
    return scores;
  }

  [[nodiscard]] io::ScoreRows rows(std::size_t file, const ErpsetScores& scores) const {
    const engine::StudyDesign& design = loaded.design;
    std::string_view group;
    if (!design.group_names.empty()) group = design.group_names[design.group_of_file[file]];
    return {
        scores,
        [this, file, group](std::size_t request, std::size_t index, std::vector<io::Cell>& row) {
          const Source& source = sources[request];
          const engine::JackknifeExtras extras = source.part->extras(file, source.measure, index);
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
        at_place("the average without " + rendered.first.path.string(),
                 [&] { engine::refuse_objectionable(rendered.first, plan, strict); });
        if (writer != nullptr) rendered.second = writer->render(table.rows(file, rendered.first));
        return rendered;
      },
      [&](engine::Outcome<Rendered>& outcome) {
        const Rendered rendered = outcome.take();
        if (writer != nullptr)
          writer->write(table.rows(outcome.index, rendered.first), rendered.second);
      });
}

std::shared_ptr<const ScoreArrays> arrays_of(const std::shared_ptr<LeftOutTable>& table,
                                             const Plan& plan) {
  table->loaded.study.forget_waveforms();
  const auto copy_values = [table](std::size_t request, std::size_t file, double* values) {
    const Source& source = table->sources[request];
    source.part->copy_values(file, source.measure, values);
  };
  const auto with_rows = [table](std::size_t file, const auto& use) {
    use(table->rows(file, table->scores_without(file)));
  };
  return io::as_arrays(
      {plan, jackknife_columns(), table->loaded.study.members().size(), copy_values, with_rows});
}

}  // namespace

Analysis jackknife_files(const Inputs& inputs, const Plan& plan, const Jackknife& jackknife,
                         const Output& output, const Execution& execution) {
  const engine::Executor executor(execution);
  const Caller caller(execution);
  const Plan resolved = io::with_equations(plan, caller);
  engine::validate(resolved);
  const Output kept{.path = jackknife.scores_path, .precision = output.precision};
  std::unique_ptr<report::TestTable> table;
  std::unique_ptr<io::ScoreWriter> scores;
  if (check_options(jackknife)) {
    table = std::make_unique<report::TestTable>(output, resolved, caller);
    if (!kept.path.empty()) scores = open_scores(kept, resolved, caller);
  } else if (output.arrays == nullptr) {
    scores = open_scores(output, resolved, caller);
  }
  command::Recorder recorder(output.record, resolved, "jackknife");
  command::FileStream stream(inputs, execution, io::Detail::waveforms);
  const auto left_out = std::make_shared<LeftOutTable>(LeftOutTable{command::load_study(
      stream, resolved, jackknife.comparison, jackknife.covariate,
      recorder.outputs({output.path, jackknife.scores_path}), executor, command::Spread::ranks)});
  command::LoadedStudy& loaded = left_out->loaded;
  loaded.design.is_anova = jackknife.anova;

  Analysis analysis;
  left_out->sources.resize(resolved.requests.size());
  for (const engine::GroupPart& packed : loaded.study.parts()) {
    const auto& part = left_out->parts.emplace_back(
        std::make_unique<engine::JackknifedPart>(executor, packed, loaded.design));
    for (std::size_t m = 0; m < packed.group.requests.size(); ++m)
      left_out->sources[packed.group.requests[m]] = {part.get(), m};
    part->count_statuses(loaded.summary.statuses);
    if (table) std::ranges::move(part->tests(), std::back_inserter(analysis.tests));
  }
  write_scores(executor, *left_out, resolved, execution.strict && !table, scores.get());
  command::finish_tests(analysis.tests, resolved, execution);
  if (table) table->write_tests(analysis.tests);
  analysis.summary = loaded.summary;
  if (stream.has_read_epochs()) recorder.note_epochs(inputs.epochs);
  recorder.add_study(executor, loaded.study, loaded.design, true);
  for (const TestResult& test : analysis.tests) recorder.add_test(test);
  analysis.summary.methods =
      recorder.finish(report::jackknife_methods(loaded.design, analysis.tests));
  if (table) table->commit();
  if (scores) scores->commit();
  recorder.commit();
  if (!table && !scores) *output.arrays = arrays_of(left_out, resolved);
  return analysis;
}

}  // namespace erpmeter
