#include "commands/single_trials.hpp"

#include "commands/job/group_column.hpp"
#include "commands/reaction_columns.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::command {
namespace {

struct MeasuredTrials {
  engine::Measurement average;
  std::vector<engine::TrialMeasurement> trials;
  std::vector<engine::ReactionTimes> reactions;
  std::optional<std::string> group{};
};

ERPMETER_SENDABLE(MeasuredTrials, average, trials, reactions, group)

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

// The table, and for a caller that takes them, the results. Their columns depend on the first
// input.
class TrialTables {
 public:
  TrialTables(Job& job, const Plan& plan, const Output& output, Results* results)
      : job_(job),
        plan_(plan),
        output_(output),
        results_(results),
        format_(io::choose_tidy_format(output, job.caller())) {
    if (!output.path.empty() && !engine::is_helper()) job.outputs().expect({&output.path, 1});
  }

  ReactionColumns& reactions() { return reactions_; }

  void begin(io::ExtraColumns extras, const ErpsetScores& first) {
    extras.insert(extras.end(), reactions_.titles().begin(), reactions_.titles().end());
    writers_.push_back(io::open_tidy_table(job_.outputs(), output_, format_, plan_, extras));
    if (results_ != nullptr)
      writers_.push_back(
          io::open_tidy_rows(io::open_memory_table(&results_->columns), plan_, extras));
    for (const auto& writer : writers_) writer->begin(first);
  }

  void write(const MeasuredTrials& file, const engine::TrialMeasurement& trial) const {
    const auto add_extras = [&](std::size_t request, std::size_t index,
                                std::vector<io::Cell>& row) {
      const RequestScores& scores = trial.scores.requests[request];
      row.emplace_back(static_cast<double>(trial.epoch + 1));
      if (file.group) row.emplace_back(*file.group);
      reactions_.add_values(file.reactions, trial.epoch,
                            scores.bins[index / scores.channels.size()].number, row);
    };
    const io::ScoreRows rows{trial.scores, add_extras};
    for (const auto& writer : writers_) writer->write(rows, writer->render(rows));
  }

  void finish() const {
    for (const auto& writer : writers_) writer->finish();
  }

 private:
  Job& job_;
  const Plan& plan_;
  const Output& output_;
  Results* results_;
  Format format_;
  ReactionColumns reactions_;
  std::vector<std::unique_ptr<io::ScoreWriter>> writers_;
};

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
  check_trial_plan(plan, job.executor(), recorder.has_page());
  GroupColumn groups(job, group_table);
  TrialTables tables(job, plan, output, results);
  report::RowGrid grid(plan.requests.size(), {"epoch", "channel"});
  std::vector<std::size_t> epochs_of_request(plan.requests.size());

  FileStream& stream = job.find_inputs({Wanted::epochs});
  engine::Scorer scorer = job.make_scorer();
  // Scoring the average gives the file's warnings, once.
  const auto score = [&](const engine::BinnedEpochs& epochs, Warnings& warnings) {
    MeasuredTrials file{scorer.score(engine::average(epochs), warnings), {}, epochs.reactions};
    file.trials = engine::score_trials(scorer, epochs, file.average.scores);
    file.group = groups.group_of(file.average.scores, stream.is_at_first());
    if (stream.is_at_first()) {
      scorer.set_precedent(engine::average(epochs), false);
      tables.reactions() = {epochs, output, job.caller()};
    }
    tables.reactions().warn_of_others(epochs, warnings);
    return file;
  };
  stream.for_each<engine::BinnedEpochs, Spread::ranks>(score, [&](const MeasuredTrials& file) {
    const std::filesystem::path& path = file.average.scores.path;
    if (stream.is_at_first()) tables.begin(groups.after({"epoch"}), file.average.scores);
    recorder.count_file(file.average);
    groups.note(file.average.scores);
    recorder.expect(file.trials.size());
    for (const engine::TrialMeasurement& trial : file.trials) {
      const std::string epoch = fmt::format(", epoch {}", trial.epoch + 1);
      at_place(utf8(path) + epoch,
               [&] { engine::refuse_objectionable(trial.scores, plan, job.is_strict()); });
      tables.write(file, trial);
      if (results != nullptr) place_trial(trial.scores, epochs_of_request, grid);
      engine::count_statuses(trial.scores, job.summary().statuses);
      recorder.show({utf8(path.stem()) + epoch, utf8(path) + epoch}, trial);
    }
  });
  if (job.summary().statuses.empty())
    refuse_data("no epoch is kept in the chosen bins; choose others, or another criterion");
  tables.finish();
  if (results != nullptr) {
    grid.arrange(*results);
    results->value_column = "value";
  }
  return job.finish({.methods = "Each epoch was scored on its own."});
}

}  // namespace erpmeter::command
