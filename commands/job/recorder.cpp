#include "commands/job/recorder.hpp"

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/run/in_order.hpp"
#include "io/text/plan_file.hpp"
#include "report/page/group_averages.hpp"

namespace erpmeter::command {

void require_toml(std::string_view what, std::string_view example,
                  const std::filesystem::path& path) {
  if (ending_of(path) != ".toml")
    refuse_usage("{} is a TOML file; name one such as {}, not \"{}\"", what, example, utf8(path));
}

Recorder::Recorder(io::OutputSet& outputs, const Record& record, const Plan& plan,
                   std::string analysis)
    : plan_(plan) {
  notes_.analysis = std::move(analysis);
  notes_.command = record.command;
  if (!record.view_path.empty()) page_.emplace(outputs, record.view_path, plan);
  if (record.plan_path.empty()) return;
  require_toml("a plan", "p3.toml", record.plan_path);
  plan_file_ = &outputs.open(record.plan_path);
}

void Recorder::count_file(const engine::Measurement& measurement) {
  if (facts_.files++ == 0) {
    facts_.axis = measurement.axis;
    facts_.descriptions = measurement.scores.requests;
  }
  facts_.axes_differ = facts_.axes_differ || measurement.axis != facts_.axis;
}

void Recorder::show(report::PageRow source, const engine::Measurement& measurement) {
  if (page_) page_->add(std::move(source), measurement);
}

void Recorder::add_file(const engine::Measurement& measurement) {
  count_file(measurement);
  // ERPset names are often stale or all the same, and people know their files' names.
  const std::filesystem::path& path = measurement.scores.path;
  if (page_) show({utf8(path.stem()), utf8(path)}, measurement);
}

void Recorder::add_study(const engine::Executor& executor, const engine::GroupTensors& study,
                         const engine::StudyDesign& design, bool leaves_one_out) {
  facts_.files = study.members().size();
  facts_.axis = study.first().axis;
  facts_.descriptions = study.descriptions();
  if (!page_) return;

  for (std::size_t place = 0; place < study.parts().size(); ++place) {
    const engine::GroupPart& part = study.parts()[place];
    if (!part.terms.empty() && !part.has_contrast_of_cells())
      page_->overview().set_contrast(place, part.terms);
  }
  const report::GroupAverages averages(executor, study, design);
  for (std::size_t group = 0; group < design.group_count(); ++group)
    page_->add(averages.describe(group, {}), averages.measure(group, {}));
  if (!leaves_one_out) return;
  page_->expect(facts_.files);
  engine::for_each_in_order(
      executor, 0, facts_.files,
      [&](std::size_t file) { return averages.measure(design.group_of_file[file], file); },
      [&](engine::Outcome<engine::Measurement>& outcome) {
        page_->add(averages.describe(design.group_of_file[outcome.index], outcome.index),
                   outcome.take());
      });
}

std::string Recorder::finish(const report::Findings& findings, const EpochChoice* epochs) {
  if (epochs != nullptr) {
    if (facts_.processing.empty()) facts_.noun = "epoched dataset";
    facts_.epoch_choice = report::epoch_methods(*epochs);
  }
  notes_.inputs = counted(facts_.files, facts_.noun);
  notes_.methods = report::methods_of(plan_, facts_, findings.methods);
  notes_.findings = &findings;
  if (page_ || plan_file_ != nullptr) notes_.plan = io::plan_text(plan_);
  if (page_) page_->write(notes_);
  if (plan_file_ != nullptr) plan_file_->write(notes_.plan);
  return notes_.methods;
}

}  // namespace erpmeter::command
