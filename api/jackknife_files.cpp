#include <algorithm>

#include "api/group_inputs.hpp"
#include "api/recorder.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/scoring/statuses.hpp"
#include "engine/statistics/jackknifed_part.hpp"
#include "io/tables/score_writer.hpp"
#include "io/tables/test_tables.hpp"
#include "io/tables/tidy_table.hpp"
#include "io/typed/equation_file.hpp"

namespace erpmeter {
namespace {

// A request's place among the parts.
struct Source {
  const engine::JackknifedPart* part = nullptr;
  std::size_t measure = 0;
};

// Tidy formats get the jackknife's extra columns. The others hold the leave-one-out scores alone.
class ScoresOutput {
 public:
  ScoresOutput(Output output, const Plan& plan, const engine::Reporter& reporter)
      : output_(std::move(output)), plan_(plan), labels_(engine::tidy_labels(plan)) {
    const Format format = io::choose_tidy_format(output_, reporter);
    if (format == Format::csv || format == Format::tsv || format == Format::xlsx ||
        format == Format::memory) {
      rows_ = io::open_rows(output_, format);
    } else {
      plain_ = io::open_score_writer(output_, format, plan);
    }
  }

  void write(std::size_t file, const ErpsetScores& scores, const std::vector<Source>& sources,
             std::string_view group) {
    if (plain_) {
      if (file == 0) plain_->begin(scores);
      return plain_->write(scores, plain_->render(scores));
    }
    if (file == 0) {
      std::vector<std::string_view> names(io::tidy_columns.begin(), io::tidy_columns.end());
      names.insert(names.end(), {"retrieved", "grand_value", "se", "group"});
      rows_->set_columns(names);
    }
    for (std::size_t r = 0; r < sources.size(); ++r) {
      const io::TidyContext context{scores.path.native(), scores.name,
                                    name_of(plan_.requests[r].measure.kind), labels_[r]};
      for (std::size_t i = 0; i < scores.requests[r].values.size(); ++i) {
        const engine::JackknifeExtras extras = sources[r].part->extras(file, sources[r].measure, i);
        std::vector<io::Cell> cells = io::tidy_row(context, scores.requests[r], i);
        cells.insert(cells.end(), {io::Measured{extras.retrieved}, io::Measured{extras.whole},
                                   io::Measured{extras.se}, group});
        rows_->add_row(cells);
      }
    }
  }

  void commit() { plain_ ? plain_->commit() : rows_->commit(); }

 private:
  Output output_;
  const Plan& plan_;
  std::vector<std::string> labels_;
  std::unique_ptr<io::RowWriter> rows_;
  std::unique_ptr<io::ScoreWriter> plain_;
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

// Also counts the statuses, and without a test applies `strict`.
void write_scores(api::LoadedStudy& loaded, const std::vector<Source>& sources, const Plan& plan,
                  bool strict, ScoresOutput* output) {
  const engine::StudyDesign& design = loaded.design;
  for (std::size_t file = 0; file < loaded.study.members().size(); ++file) {
    const engine::Member& member = loaded.study.members()[file];
    ErpsetScores scores{member.path, member.name, {}};
    for (const Source& source : sources)
      scores.requests.push_back(source.part->scores_without(file, source.measure));
    engine::count_statuses(scores, loaded.summary.statuses);
    at_place("the average without " + member.path.string(),
             [&] { engine::refuse_objectionable(scores, plan, strict); });
    const std::string group =
        design.group_names.empty() ? "" : design.group_names[design.group_of_file[file]];
    if (output != nullptr) output->write(file, scores, sources, group);
  }
}

}  // namespace

Analysis jackknife_files(const Inputs& inputs, const Plan& plan, const Jackknife& jackknife,
                         const Output& output, const Execution& execution) {
  const engine::Executor executor(execution);
  const engine::Reporter reporter(execution);
  const Plan resolved = io::with_equations(plan, reporter);
  engine::validate(resolved);
  std::unique_ptr<io::TestTable> table;
  std::unique_ptr<ScoresOutput> scores;
  if (check_options(jackknife)) {
    table = std::make_unique<io::TestTable>(output, resolved, reporter);
    const Output kept{.path = jackknife.scores_path, .precision = output.precision};
    if (!kept.path.empty()) scores = std::make_unique<ScoresOutput>(kept, resolved, reporter);
  } else {
    scores = std::make_unique<ScoresOutput>(output, resolved, reporter);
  }
  api::Recorder recorder(output.record, resolved, "jackknife");
  api::FileStream stream(inputs, execution, io::Detail::waveforms);
  api::LoadedStudy loaded = api::load_study(
      stream, resolved, jackknife.comparison, jackknife.covariate,
      recorder.outputs({output.path, jackknife.scores_path}), executor, api::Spread::ranks);
  loaded.design.is_anova = jackknife.anova;

  Analysis analysis;
  std::vector<std::unique_ptr<engine::JackknifedPart>> parts;
  std::vector<Source> sources(resolved.requests.size());
  for (const engine::PackedPart& packed : loaded.study.parts()) {
    const auto& part = parts.emplace_back(
        std::make_unique<engine::JackknifedPart>(executor, packed, loaded.design));
    for (std::size_t m = 0; m < packed.group.requests.size(); ++m)
      sources[packed.group.requests[m]] = {part.get(), m};
    if (table) std::ranges::move(part->tests(), std::back_inserter(analysis.tests));
  }
  write_scores(loaded, sources, resolved, execution.strict && !table, scores.get());
  api::finish_tests(analysis.tests, resolved, execution);
  if (table) table->write_tests(analysis.tests);
  analysis.summary = loaded.summary;
  if (stream.has_read_epochs()) recorder.note_epochs(inputs.epochs);
  recorder.add_study(executor, loaded.study, loaded.design, true);
  for (const TestResult& test : analysis.tests) recorder.add_test(test);
  analysis.summary.methods =
      recorder.finish(engine::jackknife_methods(loaded.design, analysis.tests));
  if (table) table->commit();
  if (scores) scores->commit();
  recorder.commit();
  return analysis;
}

}  // namespace erpmeter
