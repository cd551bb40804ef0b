#include "engine/epochs/single_trials.hpp"

#include "api/file_stream.hpp"
#include "api/recorder.hpp"
#include "engine/epochs/average.hpp"
#include "engine/scoring/statuses.hpp"
#include "erpmeter/epochs.hpp"
#include "io/tables/test_tables.hpp"
#include "io/tables/tidy_table.hpp"
#include "io/typed/equation_file.hpp"

namespace erpmeter {
namespace {

struct MeasuredTrials {
  engine::Measurement average;
  std::vector<engine::TrialMeasurement> trials;
};

ERPMETER_SENDABLE(MeasuredTrials, average, trials)

void check_trial_plan(const Plan& plan, const engine::Executor& executor, bool has_page) {
  for (const Request& request : plan.requests) {
    if (engine::Transformer(executor, request.transform).mixes_bins())
      refuse_usage(
          "bin equations combine averages, so they cannot act on single trials; leave them out");
    if (has_page && request.selection.bins != plan.requests.front().selection.bins)
      refuse_usage(
          "a page of single trials needs the same bins for every measure; choose them with --bins");
  }
}

void write_trial(io::RowWriter& rows, const Plan& plan, const std::vector<std::string>& labels,
                 const engine::TrialMeasurement& trial) {
  for (std::size_t r = 0; r < labels.size(); ++r) {
    const RequestScores& scores = trial.scores.requests[r];
    const io::TidyContext context{trial.scores.path.native(), trial.scores.name,
                                  name_of(plan.requests[r].measure.kind), labels[r]};
    for (std::size_t i = 0; i < scores.values.size(); ++i) {
      std::vector<io::Cell> cells = io::tidy_row(context, scores, i);
      cells.emplace_back(static_cast<double>(trial.epoch + 1));
      rows.add_row(cells);
    }
  }
}

}  // namespace

Summary measure_single_trials(const Inputs& inputs, const Plan& plan, const Output& output,
                              const Execution& execution) {
  const engine::Executor executor(execution);
  const engine::Reporter reporter(execution);
  const Plan resolved = io::with_equations(plan, reporter);
  api::Recorder recorder(output.record, resolved, "measure");
  engine::Scorer scorer(resolved, executor, recorder.has_page());
  check_trial_plan(resolved, executor, recorder.has_page());
  const std::unique_ptr<io::RowWriter> rows =
      io::open_rows(output, io::choose_tidy_format(output, reporter));
  std::vector<std::string_view> columns(io::tidy_columns.begin(), io::tidy_columns.end());
  columns.emplace_back("epoch");
  rows->set_columns(columns);
  api::FileStream stream(inputs, execution, io::Detail::waveforms, api::Wanted::epochs);
  stream.begin_measuring(resolved, recorder.outputs({output.path}));

  Summary summary;
  const std::vector<std::string> labels = engine::tidy_labels(resolved);
  // Scoring the average gives the file's warnings, once.
  const auto score = [&](const engine::BinnedEpochs& epochs, engine::Warnings& warnings) {
    return MeasuredTrials{scorer.score(engine::average(epochs), warnings),
                          engine::score_trials(scorer, epochs)};
  };
  stream.run_on_epochs<api::Spread::ranks>(
      executor,
      [&](const engine::BinnedEpochs& first, engine::Warnings& warnings) {
        MeasuredTrials file = score(first, warnings);
        scorer.set_precedent(engine::average(first), false);
        return file;
      },
      score,
      [&](const MeasuredTrials& file) {
        const std::filesystem::path& path = file.average.scores.path;
        ++summary.files;
        recorder.count_file(file.average);
        for (const engine::TrialMeasurement& trial : file.trials) {
          const std::string epoch = fmt::format("epoch {}", trial.epoch + 1);
          const std::string place = fmt::format("{}, {}", path.string(), epoch);
          at_place(place,
                   [&] { engine::refuse_objectionable(trial.scores, resolved, execution.strict); });
          write_trial(*rows, resolved, labels, trial);
          engine::count_statuses(trial.scores, summary.statuses);
          recorder.show({fmt::format("{}, {}", path.stem().string(), epoch), place}, trial);
        }
      });
  engine::dismiss_helpers();
  if (summary.statuses.empty())
    refuse_data("no epoch is kept in the chosen bins; choose others, or another criterion");
  recorder.note_epochs(inputs.epochs);
  summary.methods = recorder.finish("Each epoch was scored on its own.");
  rows->commit();
  recorder.commit();
  summary.skipped = stream.skipped();
  return summary;
}

}  // namespace erpmeter
