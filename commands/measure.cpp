// From files to a table: each is read, measured and formatted by one task, while it is in cache.
#include "commands/job/group_column.hpp"
#include "commands/job/measuring.hpp"
#include "commands/single_trials.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/scoring/statuses.hpp"
#include "erpmeter/epochs.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/score_arrays.hpp"

namespace erpmeter {
namespace command {
namespace {

struct MeasuredFile {
  engine::Measurement measurement;
  std::optional<io::Rendering> rendering;  // none for the first file, on which the layout depends
  std::optional<std::string> group;
};

ERPMETER_SENDABLE(MeasuredFile, measurement, rendering, group)

// What an output needs of each file's scores. The rest is not made.
struct Demands {
  bool only_keeps;
  bool shares_columns;
  bool has_landmarks;
  bool names_channels;
};

Demands demands_of(Job& job, const Plan& plan, const Output& output, Format format) {
  const bool only_keeps = format == Format::memory && output.arrays != nullptr;
  const bool is_array = format == Format::npy || format == Format::mat || only_keeps;
  const bool shows_each = job.recorder().has_page() || output.on_scores;
  return {.only_keeps = only_keeps,
          .shares_columns = io::shares_columns(format) || only_keeps || output.table != nullptr,
          .has_landmarks = shows_each || output.include_latency,
          .names_channels = !is_array || shows_each || engine::may_object(plan, job.is_strict())};
}

Summary measure_averages(Job& job, const Plan& asked, const Output& output,
                         const Comparison& comparison = {}) {
  const Plan& plan = job.use_plan(asked, output.record, "measure");
  Recorder& recorder = job.recorder();
  const Format format = io::choose_format(output, Format::long_table, job.caller());
  GroupColumn groups(job, comparison.groups);
  const std::unique_ptr<io::ScoreWriter> writer =
      io::open_score_writer(job.outputs(), output, format, plan, groups.after());
  const Demands demands = demands_of(job, plan, output, format);

  FileStream& stream =
      job.find_inputs({.is_group = !comparison.groups.empty(), .compared = {comparison.contrast}});
  engine::Scorer scorer = job.make_scorer(comparison.contrast);
  if (!demands.has_landmarks) scorer.omit_landmarks();
  job.caller().warn("", {{}, engine::bins_replaced_by(comparison.contrast, plan)});
  if (stream.will_use_all()) recorder.expect(stream.roster().size());
  const auto score = [&](const engine::StoredErpset& erpset, Warnings& warnings) {
    MeasuredFile file{scorer.score(erpset, warnings), {}, {}};
    const ErpsetScores& scores = file.measurement.scores;
    file.group = groups.group_of(scores, stream.is_at_first());
    if (const auto caveat = io::unit_caveat(format, scores.requests))
      warnings.once.push_back(*caveat);
    if (stream.is_at_first()) {
      scorer.set_precedent(erpset, demands.shares_columns);
      if (!demands.names_channels) scorer.omit_usual_channels();
    } else {
      file.rendering = writer->render(io::rows_in_group(scores, file.group));
    }
    return file;
  };
  std::vector<ErpsetScores> kept;
  std::vector<std::string> kept_groups;
  std::string first_bin;
  stream.for_each<engine::StoredErpset, Spread::ranks>(score, [&](MeasuredFile file) {
    const ErpsetScores& scores = file.measurement.scores;
    at_place(utf8(scores.path),
             [&] { engine::refuse_objectionable(scores, plan, job.is_strict()); });
    groups.note(scores);
    const io::ScoreRows rows = io::rows_in_group(scores, file.group);
    if (stream.is_at_first()) {
      first_bin = scores.requests[0].bins[0].label;
      writer->begin(scores);
      if (stream.will_use_all()) writer->expect(stream.roster().size());
      file.rendering = writer->render(rows);
    }
    if (!demands.only_keeps) writer->write(rows, *file.rendering);
    if (output.on_scores) output.on_scores(scores);
    recorder.add_file(file.measurement);
    engine::count_statuses(scores, job.summary().statuses);
    if (output.arrays == nullptr) return;
    kept.push_back(std::move(file.measurement.scores));
    if (file.group) kept_groups.push_back(*file.group);
  });
  writer->finish();
  if (output.arrays != nullptr)
    *output.arrays =
        io::as_arrays(plan, std::move(kept), !demands.shares_columns, std::move(kept_groups));
  if (comparison.contrast.empty()) return job.finish();
  return job.finish({.methods = fmt::format("The difference wave {} was scored.", first_bin)});
}

class MeasureCommand final : public MeasuringCommand {
  [[nodiscard]] Command help() const override {
    return {
        "measure", "Measure amplitudes, areas and latencies in ERPsets",
        "  erpmeter measure study/ --measure mean --window 300:600 --channels Fz,Cz,Pz -o p3.csv\n"
        "  erpmeter measure S*.erp --measure peak-latency --polarity negative --neighborhood 3 "
        "--window 130:200\n"
        "  erpmeter measure --list subjects.txt --plan p3.toml -o p3.xlsx"};
  }

  Groups options() override {
    return options_around(
        input_group(inputs_),
        {"What to score",
         Purpose::analysis,
         {flag("single-trial", "Score every kept epoch, instead of the averages", is_single_trial_),
          contrast_option("Score the difference wave of two bins, such as 2-1",
                          comparison_.contrast),
          as_typed(OptionKind::people_table, "groups", "FILE[:COLUMN]",
                   "Add a group column, from a table of files and their groups",
                   comparison_.groups)}},
        {flag("bin-labels", "Put bin descriptions in the long table and the wide ones",
              output_.bin_labels),
         flag("include-latency", "Put ERPLAB's worklat column in the long table",
              output_.include_latency)},
        "long, wide (ERPLAB's tables), csv, tsv, wide-csv, xlsx, wide-xlsx, sav, long-sav, mat or "
        "npy");
  }

  void analyse(Job& job, const Plan& plan) override {
    if (is_single_trial_ && !comparison_.contrast.empty())
      refuse_usage(
          "a contrast is a difference of averages; leave out --contrast or --single-trial");
    Results* results = invocation_->terminal == nullptr ? &report_.results : nullptr;
    const Summary summary = is_single_trial_
                                ? measure_trials(job, plan, output_, results, comparison_.groups)
                                : measure_averages(job, plan, output_, comparison_);
    if (!output_.path.empty())
      remark(
          fmt::format("Measured {} into {}", counted(summary.files, "file"), utf8(output_.path)));
  }

  bool is_single_trial_ = false;
  Comparison comparison_;
};

}  // namespace

std::unique_ptr<Declaration> measure_command() { return std::make_unique<MeasureCommand>(); }

}  // namespace command

Summary measure_files(const Inputs& inputs, const Plan& plan, const Output& output,
                      const Execution& execution) {
  command::Job job(inputs, execution);
  return command::measure_averages(job, plan, output);
}

Summary measure_single_trials(const Inputs& inputs, const Plan& plan, const Output& output,
                              const Execution& execution) {
  command::Job job(inputs, execution);
  return command::measure_trials(job, plan, output, nullptr);
}

}  // namespace erpmeter
