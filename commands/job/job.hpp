// The frame of a run. A command opens its outputs, streams its inputs, computes, and finishes.
#pragma once

#include <optional>
#include <string>

#include "commands/job/backups.hpp"
#include "commands/job/file_stream.hpp"
#include "commands/job/recorder.hpp"

namespace erpmeter::command {

class Job {
 public:
  // Both must outlive it.
  Job(const Inputs& inputs, const Execution& execution);

  [[nodiscard]] const Inputs& inputs() const { return inputs_; }
  [[nodiscard]] const Execution& execution() const { return execution_; }
  [[nodiscard]] bool is_strict() const { return execution_.strict; }
  [[nodiscard]] const engine::Executor& executor() const { return executor_; }
  Caller& caller() { return caller_; }
  // Only the leader of a cluster job writes them.
  io::OutputSet& outputs() { return outputs_; }
  // The paths of those, and of files that another set has put in place, which are noted here.
  [[nodiscard]] std::vector<std::filesystem::path> written() const;
  void note_written(std::filesystem::path path) { written_elsewhere_.push_back(std::move(path)); }
  Summary& summary() { return summary_; }
  Backups& backups() { return backups_; }

  // All these read the files of equations.
  Transform use_transform(const Transform& transform);
  // For a command that keeps no record.
  const Plan& use_requests(const Plan& plan);
  // `analysis` is the command's name.
  const Plan& use_plan(const Plan& plan, const Record& record, std::string analysis);
  // For a command that takes every sample of the request's window, whatever its measure.
  const Plan& use_waveforms(const Request& request);
  // For a command whose requests are too many to list, and that describes just the first.
  const Plan& use_specifications(const Plan& plan);
  // After any of those three.
  Recorder& recorder() { return *recorder_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }

  // The plan, if there is one, follows the heading.
  void keep_run_file(const std::filesystem::path& path, std::string_view heading);
  // Once it has finished: what follows the heading of a run file.
  [[nodiscard]] std::string measure_tables() const;
  std::unique_ptr<io::RowWriter> open_tidy_table(const Output& output);

  // After any of the use_ functions. No output may then replace one of them.
  // It also finds the peaks of the study's localizers, which measuring needs.
  FileStream& find_inputs(Needs needs);
  [[nodiscard]] const std::vector<std::string>& localizer_sentences() const { return localized_; }
  // After find_inputs(). With a contrast it scores that difference wave, unless the contrast
  // `is_of_scores`: then it scores every bin, for the caller to weigh.
  engine::Scorer make_scorer(const std::string& contrast = "", bool is_of_scores = false);
  engine::Scorer make_scorer(engine::Scorer::Options options);

  // In the place of find_inputs(), for a command that runs the pipeline itself.
  const PipelineStudy& find_recordings();

  // Applies `strict` and if-no-peak error, gives the warnings, and writes the table.
  void publish(const report::Findings& findings, io::RowWriter& table);

  // For printing, which may fail like any other output. finish() does it once the summary is known.
  void before_replacing(std::function<void()> step) { last_step_ = std::move(step); }

  // Waits for the ranks, writes the record, and only then replaces the outputs, all or none.
  // `write_last` is for an output that shows the summary.
  const Summary& finish(const report::Findings& findings = {},
                        const std::function<void()>& write_last = {});

 private:
  void note_equations(const Transform& transform);
  void localize(const Needs& needs);
  void protect_inputs(const PipelineStudy* recordings);

  const Inputs& inputs_;
  const Execution& execution_;
  Caller caller_;
  engine::Executor executor_;
  io::OutputSet outputs_;
  io::OutputFile* run_file_ = nullptr;
  std::vector<std::filesystem::path> written_elsewhere_;
  Plan plan_;
  bool has_measures_ = false;  // that a run file is to list
  engine::WindowFinder find_windows_;
  std::vector<std::string> localized_;
  ByNumber by_number_;
  Backups backups_;
  std::optional<Recorder> recorder_;
  std::optional<FileStream> stream_;
  std::optional<PipelineStudy> recordings_;
  Summary summary_;
  std::function<void()> last_step_;
};

}  // namespace erpmeter::command
