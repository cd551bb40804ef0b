#include "engine/epochs/single_trials.hpp"

#include "commands/job/file_stream.hpp"
#include "commands/job/recorder.hpp"
#include "engine/epochs/average.hpp"
#include "engine/scoring/statuses.hpp"
#include "erpmeter/epochs.hpp"
#include "io/tables/score_writer.hpp"
#include "io/text/equation_file.hpp"
#include "report/text/test_tables.hpp"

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

void write_trial(io::ScoreWriter& writer, const engine::TrialMeasurement& trial) {
  const io::ScoreRows rows{trial.scores, [&](std::size_t /*request*/, std::size_t /*index*/,
                                             std::vector<io::Cell>& row) {
                             row.emplace_back(static_cast<double>(trial.epoch + 1));
                           }};
  writer.write(rows, writer.render(rows));
}

}  // namespace

Summary measure_single_trials(const Inputs& inputs, const Plan& plan, const Output& output,
                              const Execution& execution) {
  const engine::Executor executor(execution);
  const Caller caller(execution);
  const Plan resolved = io::with_equations(plan, caller);
  command::Recorder recorder(output.record, resolved, "measure");
  engine::Scorer scorer(resolved, executor, recorder.has_page());
  check_trial_plan(resolved, executor, recorder.has_page());
  const std::unique_ptr<io::ScoreWriter> writer =
      io::open_tidy_table(output, report::choose_tidy_format(output, caller), resolved, {"epoch"});
  command::FileStream stream(inputs, execution, io::Detail::waveforms, command::Wanted::epochs);
  stream.begin_measuring(resolved, recorder.outputs({output.path}));

  Summary summary;
  // Scoring the average gives the file's warnings, once.
  const auto score = [&](const engine::BinnedEpochs& epochs, Warnings& warnings) {
    return MeasuredTrials{scorer.score(engine::average(epochs), warnings),
                          engine::score_trials(scorer, epochs)};
  };
  stream.run_on_epochs<command::Spread::ranks>(
      executor,
      [&](const engine::BinnedEpochs& first, Warnings& warnings) {
        MeasuredTrials file = score(first, warnings);
        scorer.set_precedent(engine::average(first), false);
        return file;
      },
      score,
      [&](const MeasuredTrials& file) {
        const std::filesystem::path& path = file.average.scores.path;
        if (summary.files++ == 0) writer->begin(file.average.scores);
        recorder.count_file(file.average);
        for (const engine::TrialMeasurement& trial : file.trials) {
          const std::string epoch = fmt::format("epoch {}", trial.epoch + 1);
          const std::string place = fmt::format("{}, {}", path.string(), epoch);
          at_place(place,
                   [&] { engine::refuse_objectionable(trial.scores, resolved, execution.strict); });
          write_trial(*writer, trial);
          engine::count_statuses(trial.scores, summary.statuses);
          recorder.show({fmt::format("{}, {}", path.stem().string(), epoch), place}, trial);
        }
      });
  engine::dismiss_helpers();
  if (summary.statuses.empty())
    refuse_data("no epoch is kept in the chosen bins; choose others, or another criterion");
  recorder.note_epochs(inputs.epochs);
  summary.methods = recorder.finish("Each epoch was scored on its own.");
  writer->commit();
  recorder.commit();
  summary.skipped = stream.skipped();
  return summary;
}

}  // namespace erpmeter
