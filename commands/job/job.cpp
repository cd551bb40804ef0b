#include "commands/job/job.hpp"

#include "base/os/path.hpp"
#include "commands/job/study_localizers.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/contrast.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/tables/formats.hpp"
#include "io/text/equation_file.hpp"
#include "io/text/plan_file.hpp"
#include "io/text/window_table.hpp"

namespace erpmeter::command {

namespace {

// Measuring subtracts a baseline of its own, which by default would undo an ERN's early one.
void warn_of_two_baselines(const std::vector<engine::Step>& steps, const Plan& plan,
                           const Caller& caller) {
  using enum Baseline::Kind;
  if (std::ranges::none_of(plan.requests, [](const Request& request) {
        return request.measure.baseline.kind == pre;
      }))
    return;
  for (const engine::Step& step : steps) {
    const auto* cut = std::get_if<engine::CutEpochs>(&step.action);
    if (cut == nullptr || cut->baseline.kind == pre || cut->baseline.kind == none) continue;
    if (cut->baseline.kind != interval || cut->baseline.start_ms > cut->window.start_ms ||
        cut->baseline.end_ms != 0)
      caller.warn(
          fmt::format("{}: the measures' own baseline, pre, replaces this one; to keep it, give "
                      "--baseline none",
                      step.place));
  }
}

}  // namespace

Job::Job(const Inputs& inputs, const Execution& execution)
    : inputs_(inputs),
      execution_(execution),
      caller_(execution),
      executor_(execution),
      outputs_(execution, engine::is_helper()) {}

std::vector<std::filesystem::path> Job::written() const {
  std::vector<std::filesystem::path> paths = written_elsewhere_;
  paths.insert(paths.end(), outputs_.paths().begin(), outputs_.paths().end());
  return paths;
}

void Job::note_equations(const Transform& transform) {
  outputs_.protect(transform.channel_equations.path);
  outputs_.protect(transform.bin_equations.path);
  engine::add_numbering(transform, by_number_.equations);
}

Transform Job::use_transform(const Transform& transform) {
  engine::validate(transform);
  Transform loaded = io::with_equations(transform, caller_);
  note_equations(loaded);
  return loaded;
}

const Plan& Job::use_requests(const Plan& plan) {
  plan_ = io::with_equations(plan, caller_);
  engine::validate(plan_);
  outputs_.protect(plan_.path);
  const Transform* last = nullptr;
  for (const Request& request : plan_.requests) {
    if (last == nullptr || *last != request.transform) note_equations(request.transform);
    last = &request.transform;
    outputs_.protect(request.measure.window_table);
    if (engine::has_numbers(request.selection.bins)) by_number_.chooses_bins = true;
  }
  find_windows_ = io::read_window_tables(plan_, caller_);
  return plan_;
}

const Plan& Job::use_plan(const Plan& plan, const Record& record, std::string analysis) {
  recorder_.emplace(outputs_, record, use_requests(plan), std::move(analysis));
  has_measures_ = true;
  return plan_;
}

const Plan& Job::use_waveforms(const Request& request) {
  recorder_.emplace(outputs_, Record(), use_requests({{request}}), "");
  recorder_->note_every_sample();
  return plan_;
}

const Plan& Job::use_specifications(const Plan& plan) {
  recorder_.emplace(outputs_, Record(), use_requests(plan), "");
  recorder_->note_first_request_alone();
  return plan_;
}

engine::Scorer Job::make_scorer(const std::string& contrast, bool is_of_scores) {
  return make_scorer({recorder_ && recorder_->has_page(), contrast, is_of_scores});
}

engine::Scorer Job::make_scorer(engine::Scorer::Options options) {
  options.find_windows = find_windows_;
  return {plan_, executor_, std::move(options)};
}

void Job::localize(const Needs& needs) {
  Execution unheard = execution_;
  unheard.on_warning = nullptr;
  Caller quiet(unheard);
  FileStream stream(inputs_, needs, by_number_, executor_, quiet);
  localized_ = localize_study(plan_, stream, needs, executor_, caller_);
}

void Job::keep_run_file(const std::filesystem::path& path, std::string_view heading) {
  require_toml("a saved run", "p3.run.toml", path);
  run_file_ = &outputs_.open(path);
  run_file_->write(heading);
}

std::string Job::measure_tables() const { return has_measures_ ? io::measure_tables(plan_) : ""; }

std::unique_ptr<io::RowWriter> Job::open_tidy_table(const Output& output) {
  return io::open_rows(outputs_, output, io::choose_tidy_format(output, caller_));
}

// Not even --overwrite lets an output replace these.
void Job::protect_inputs(const PipelineStudy* recordings) {
  for (const std::filesystem::path& list : inputs_.lists) outputs_.protect(list);
  if (recordings == nullptr) return;
  for (const std::filesystem::path& path : recordings->files())
    outputs_.protect(path, ", in a folder without recordings");
}

const PipelineStudy& Job::find_recordings() {
  if (inputs_.pipeline.empty())
    refuse_usage(
        "no steps are given; name a file of them with --pipeline, and start it from what "
        "`erpmeter process --example` prints");
  protect_inputs(&recordings_.emplace(inputs_, executor_, caller_));
  return *recordings_;
}

FileStream& Job::find_inputs(Needs needs) {
  // A page has maps.
  if (recorder_ && recorder_->has_page())
    needs.detail = std::max(needs.detail, io::Detail::montage);
  const std::string& bins =
      needs.compared.contrast.empty() ? needs.compared.bins : needs.compared.contrast;
  if (engine::has_numbers(bins) || engine::has_numbered_bins(bins) ||
      by_number_.equations.bin != engine::Numbering::none)
    by_number_.chooses_bins = true;
  const Roster& roster = stream_.emplace(inputs_, needs, by_number_, executor_, caller_).roster();
  const auto protect_data = [&](const std::filesystem::path& path) {
    if (!inputs_.overwrite)
      outputs_.protect(path, needs.offers_overwrite ? ", or pass --overwrite" : "");
  };
  protect_inputs(roster.recordings());
  if (roster.recordings() != nullptr)
    warn_of_two_baselines(roster.recordings()->steps_of(0), plan_, caller_);
  for (const std::filesystem::path& path : roster.files()) {
    protect_data(path);
    for (const std::filesystem::path& companion : companions_of(path, caller_))
      outputs_.protect(companion);
  }
  // The files that an array or a pack was made from count as inputs too.
  for (const Waveforms& array : inputs_.arrays) protect_data(array.source);
  for (std::size_t i = 0; i < roster.size(); ++i) {
    if (roster.is_packed(i)) protect_data(path_of(roster.name(i)));
  }
  caller_.warn("", {engine::caveats_of(engine::measures_of(plan_)), {}});
  if (std::ranges::any_of(plan_.requests, has_study_localizer)) localize(needs);
  return *stream_;
}

void Job::publish(const report::Findings& findings, io::RowWriter& table) {
  for (std::size_t row = 0; row < findings.rows.size(); ++row) {
    const report::Finding& finding = findings.rows[row];
    const bool lacks_peak =
        finding.status == Status::no_local_peak || finding.status == Status::no_second_peak;
    if (lacks_peak && plan_.requests[finding.topic.request].measure.if_no_peak == IfNoPeak::error) {
      refuse_data(
          "{} at {}: an average has no local peak; widen the window, or use if-no-peak nan or "
          "absolute",
          finding.topic.bin_label, trim(finding.topic.channel.label));
    }
    if (is_strict() && finding.is_missing)
      refuse_data("{}; leave out strict to keep going with NaN", findings.results.sentences[row]);
  }
  for (const std::string& warning : findings.warnings) caller_.warn(warning);
  table.accept_older_table(findings.older_columns);
  io::write_table(findings.results.columns, table);
}

const Summary& Job::finish(const report::Findings& findings,
                           const std::function<void()>& write_last) {
  engine::dismiss_helpers();
  if (stream_) {
    summary_.files = stream_->used();
    summary_.skipped = stream_->skipped();
    summary_.excluded = stream_->excluded();
  }
  if (recorder_) {
    if (const PipelineStudy* recordings = stream_->roster().recordings())
      recorder_->note_processing(recordings->methods(summary_.excluded.size()), recordings->noun());
    if (recorder_->has_page()) recorder_->note_channels(stream_->first().channels);
    summary_.methods =
        recorder_->finish(findings, stream_->has_read_epochs() ? &inputs_.epochs : nullptr);
  }
  if (write_last) write_last();
  if (run_file_ != nullptr) run_file_->write(measure_tables());
  const std::vector<std::string> kept = inputs_.overwrite
                                            ? std::vector<std::string>()
                                            : backups_.arrange(outputs_, executor_, caller_);
  outputs_.commit(last_step_);
  for (const std::string& warning : kept) caller_.warn(warning);
  return summary_;
}

}  // namespace erpmeter::command
