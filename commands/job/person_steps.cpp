#include "commands/job/person_steps.hpp"

#include "base/os/path.hpp"
#include "engine/continuous/steps.hpp"
#include "io/eeglab/decomposition.hpp"
#include "io/erplab/event_list_text.hpp"
#include "io/text/location_file.hpp"
#include "report/text/pipeline_methods.hpp"

namespace erpmeter::command {
namespace {

const engine::Locate* with_location_file(const engine::Action& action) {
  const auto* step = std::get_if<engine::Locate>(&action);
  return step != nullptr && step->file.is_given() ? step : nullptr;
}

std::vector<engine::LabelledPosition> locations_of(const engine::Locate& step) {
  return io::parse_locations(step.file.text, ending_of(step.file.path), step.nose);
}

}  // namespace

const engine::StepFile* import_of(const engine::Action& action) {
  const auto* step = std::get_if<engine::MakeEventList>(&action);
  return step != nullptr && step->import.is_given() ? &step->import : nullptr;
}

std::filesystem::path weights_of(const engine::Action& action) {
  const auto* step = std::get_if<engine::RemoveComponents>(&action);
  return step != nullptr && step->removes_any() ? step->weights : std::filesystem::path();
}

std::string signature_of(engine::Step step) {
  std::string text = fmt::format("{}", fmt::join(report::step_history(step), "\n"));
  for (const engine::StepFile* file : engine::files_of(step.action)) text += file->text;
  return text;
}

void check_texts_of(const engine::Action& action) {
  engine::check_files_of(action);
  engine::Texts none;
  if (const engine::StepFile* list = import_of(action))
    at_place(utf8(list->path), [&] { io::parse_event_list(list->text, std::nullopt, none); });
  if (const engine::Locate* step = with_location_file(action))
    at_place(utf8(step->file.path), [&] { locations_of(*step); });
}

void PersonSteps::apply(const engine::Step& step, engine::Eeg& eeg, Warnings& warnings) const {
  if (const engine::StepFile* list = import_of(step.action)) {
    const io::RecordingExtent extent{eeg.signal.rate_hz, eeg.signal.samples};
    return engine::use_event_list(
        at_place(utf8(list->path),
                 [&] { return io::parse_event_list(list->text, extent, warnings.about_file); }),
        eeg, warnings);
  }
  if (const engine::Locate* own = with_location_file(step.action)) {
    return at_place(utf8(own->file.path), [&] {
      engine::locate(eeg.signal.channels, locations_of(*own), warnings.once);
    });
  }
  if (const std::filesystem::path path = weights_of(step.action); !path.empty())
    eeg.ica = at_place(utf8(path), [&] {
      return io::read_decomposition(locate(path), eeg.description.reference);
    });
  engine::apply(executor, step, eeg, warnings);
}

void PersonSteps::run_one(const engine::Step& step, engine::Eeg& eeg, Warnings& warnings) const {
  const bool has_output = !engine::output_of(step.action).empty();
  if (has_output && !saver)
    warnings.once.push_back(
        fmt::format("only `erpmeter process` saves files, so {} writes nothing", step.place));
  if (!saver && engine::is_any<engine::Save>(step.action)) return;
  std::ranges::move(report::step_history(step), std::back_inserter(eeg.description.history));
  Warnings own;
  at_place(step.place, [&] {
    apply(step, eeg, own);
    if (has_output && saver) saver(step.action, eeg, own);
  });
  const std::string label = fmt::format("{}: ", step.label());
  for (const std::string& warning : own.about_file) warnings.about_file.push_back(label + warning);
  for (const std::string& warning : own.once) warnings.once.push_back(label + warning);
}

void PersonSteps::run(const std::vector<engine::Step>& steps, engine::Eeg& eeg,
                      Warnings& warnings) const {
  std::optional<engine::Eeg> copy;
  for (const engine::Step& step : steps) {
    executor.checkpoint();
    if (step.is_on_copy && !copy) copy = engine::copy_for_training(executor, eeg);
    run_one(step, copy ? *copy : eeg, warnings);
    if (copy && !step.is_on_copy) engine::return_from_copy(*std::exchange(copy, {}), eeg);
  }
}

}  // namespace erpmeter::command
