#include "commands/single_trials.hpp"

#include "commands/job/group_column.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::command {
namespace {

struct MeasuredTrials {
  engine::Measurement average;
  std::vector<engine::TrialMeasurement> trials;
  std::optional<std::string> group{};
};

ERPMETER_SENDABLE(MeasuredTrials, average, trials, group)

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

void write_trial(io::ScoreWriter& writer, const engine::TrialMeasurement& trial,
                 const std::optional<std::string>& group) {
  const io::ScoreRows rows{trial.scores, [&](std::size_t /*request*/, std::size_t /*index*/,
                                             std::vector<io::Cell>& row) {
                             row.emplace_back(static_cast<double>(trial.epoch + 1));
                             if (group) row.emplace_back(*group);
                           }};
  writer.write(rows, writer.render(rows));
}

// An epoch that two bins keep counts as two.
void place_trial(const ErpsetScores& trial, std::vector<std::size_t>& epochs_of_request,
                 report::RowGrid& grid) {
  for (std::size_t request = 0; request < trial.requests.size(); ++request) {
    const RequestScores& scores = trial.requests[request];
    for (std::size_t bin = 0; bin < scores.bins.size(); ++bin, ++epochs_of_request[request]) {
      for (std::size_t i = 0; i < scores.channels.size(); ++i)
        grid.add(request, {{epochs_of_request[request]}, {i, trim(scores.channels[i].label)}});
    }
  }
}

}  // namespace

Summary measure_trials(Job& job, const Plan& asked, const Output& output, Results* results,
                       const std::string& group_table) {
  const Plan& plan = job.use_plan(asked, output.record, "measure");
  Recorder& recorder = job.recorder();
  engine::Scorer scorer(plan, job.executor(), recorder.has_page());
  check_trial_plan(plan, job.executor(), recorder.has_page());
  GroupColumn groups(job, group_table);
  const io::ExtraColumns extras = groups.after({"epoch"});
  std::vector<std::unique_ptr<io::ScoreWriter>> writers;
  writers.push_back(io::open_tidy_table(
      job.outputs(), output, io::choose_tidy_format(output, job.caller()), plan, extras));
  if (results != nullptr)
    writers.push_back(io::open_tidy_rows(io::open_memory_table(&results->columns), plan, extras));
  report::RowGrid grid(plan.requests.size(), {"epoch", "channel"});
  std::vector<std::size_t> epochs_of_request(plan.requests.size());

  FileStream& stream = job.find_inputs({Wanted::epochs});
  // Scoring the average gives the file's warnings, once.
  const auto score = [&](const engine::BinnedEpochs& epochs, Warnings& warnings) {
    MeasuredTrials file{scorer.score(engine::average(epochs), warnings),
                        engine::score_trials(scorer, epochs)};
    file.group = groups.group_of(file.average.scores, stream.is_at_first());
    if (stream.is_at_first()) scorer.set_precedent(engine::average(epochs), false);
    return file;
  };
  stream.for_each<engine::BinnedEpochs, Spread::ranks>(score, [&](const MeasuredTrials& file) {
    const std::filesystem::path& path = file.average.scores.path;
    if (stream.is_at_first())
      std::ranges::for_each(writers, [&](auto& writer) { writer->begin(file.average.scores); });
    recorder.count_file(file.average);
    groups.note(file.average.scores);
    recorder.expect(file.trials.size());
    for (const engine::TrialMeasurement& trial : file.trials) {
      const std::string epoch = fmt::format(", epoch {}", trial.epoch + 1);
      at_place(utf8(path) + epoch,
               [&] { engine::refuse_objectionable(trial.scores, plan, job.is_strict()); });
      for (const auto& writer : writers) write_trial(*writer, trial, file.group);
      if (results != nullptr) place_trial(trial.scores, epochs_of_request, grid);
      engine::count_statuses(trial.scores, job.summary().statuses);
      recorder.show({utf8(path.stem()) + epoch, utf8(path) + epoch}, trial);
    }
  });
  if (job.summary().statuses.empty())
    refuse_data("no epoch is kept in the chosen bins; choose others, or another criterion");
  for (const auto& writer : writers) writer->finish();
  if (results != nullptr) {
    grid.arrange(*results);
    results->value_column = "value";
  }
  return job.finish({.methods = "Each epoch was scored on its own."});
}

}  // namespace erpmeter::command
