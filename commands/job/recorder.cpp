#include "commands/job/recorder.hpp"

#include "base/errors.hpp"
#include "engine/epochs/binning.hpp"
#include "engine/run/in_order.hpp"
#include "io/text/plan_file.hpp"
#include "report/page/group_averages.hpp"

namespace erpmeter::command {

Recorder::Recorder(const Record& record, const Plan& plan, std::string analysis)
    : record_(record), plan_(plan) {
  notes_.analysis = std::move(analysis);
  notes_.command = record.command;
  if (!record.view_path.empty()) page_.emplace(record.view_path, plan);
  if (record.plan_path.empty()) return;
  if (lower_ascii(record.plan_path.extension().string()) != ".toml") {
    refuse_usage("a plan is a TOML file; name one such as p3.toml, not \"{}\"",
                 record.plan_path.string());
  }
  plan_file_.emplace(record.plan_path);
}

std::vector<std::filesystem::path> Recorder::outputs(
    std::vector<std::filesystem::path> others) const {
  others.insert(others.end(), {record_.view_path, record_.plan_path});
  return others;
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
  if (page_) show({path.stem().string(), path.string()}, measurement);
}

void Recorder::note_epochs(const EpochChoice& choice) {
  facts_.noun = "epoched dataset";
  facts_.epoch_choice = engine::epoch_methods(choice);
}

void Recorder::add_study(const engine::Executor& executor, const engine::GroupTensors& study,
                         const engine::StudyDesign& design, bool leaves_one_out) {
  facts_.files = study.members().size();
  facts_.axis = study.first().axis;
  facts_.descriptions = study.descriptions();
  if (!page_) return;

  const report::GroupAverages averages(executor, study, design);
  for (std::size_t group = 0; group < design.group_count(); ++group)
    page_->add(averages.describe(group, {}), averages.measure(group, {}));
  if (!leaves_one_out) return;
  engine::for_each_in_order(
      executor, 0, facts_.files,
      [&](std::size_t file) { return averages.measure(design.group_of_file[file], file); },
      [&](engine::Outcome<engine::Measurement>& outcome) {
        page_->add(averages.describe(design.group_of_file[outcome.index], outcome.index),
                   outcome.take());
      });
}

void Recorder::add_test(const TestResult& test, engine::Histogram draws) {
  if (!page_) return;
  const std::vector<ScoredChannel>& channels = facts_.descriptions[test.request].channels;
  const auto channel = std::ranges::find(channels, test.channel.number, &ScoredChannel::number);
  report::Finding finding{.request = test.request,
                          .channel = static_cast<std::size_t>(channel - channels.begin()),
                          .sentence = test.sentence,
                          .observed = test.estimate,
                          .p = test.p,
                          .tail = test.tail,
                          .draws = std::move(draws)};
  const std::string bins = replaced(test.bins, '-', ',');
  for (const std::string_view number : split(bins, ','))
    finding.bins.push_back(parse_integer(number).value_or(0));
  if (facts_.descriptions[test.request].bins.front().number == 0) finding.bins = {0};
  add_finding(std::move(finding));
}

void Recorder::add_finding(report::Finding finding) {
  if (page_ && notes_.findings.size() < report::most_findings)
    notes_.findings.push_back(std::move(finding));
}

std::string Recorder::finish(std::string_view analysis_methods) {
  notes_.inputs = counted(facts_.files, facts_.noun);
  notes_.methods = report::methods_of(plan_, facts_, analysis_methods);
  if (page_ || plan_file_) notes_.plan = io::plan_text(plan_);
  if (page_) page_->write(notes_);
  if (plan_file_) plan_file_->write(notes_.plan);
  return notes_.methods;
}

void Recorder::commit() {
  if (page_) page_->commit();
  if (plan_file_) plan_file_->commit();
}

}  // namespace erpmeter::command
