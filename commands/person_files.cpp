#include "commands/person_files.hpp"

#include <algorithm>
#include <map>

#include "commands/job/inputs.hpp"
#include "commands/job/saving.hpp"
#include "engine/continuous/epoching.hpp"
#include "engine/epochs/event_bins.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/eeglab/dataset_writer.hpp"
#include "io/erplab/event_list_text.hpp"
#include "io/recordings/readers.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/reaction_times.hpp"
#include "report/text/artifact_tables.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view exclusion_note = "%   excluded, as ";

fs::path erpset_path_of(const RecordedPerson& person, const fs::path& folder) {
  return folder / path_of(person.name + ".erp");
}

// Also one that is no input of this run. Not even --overwrite allows it.
void refuse_replacing_recording(const fs::path& path, const Caller& caller) {
  std::error_code error;
  if (ending_of(path) == ".erp" || !fs::is_regular_file(caller.locate(path), error)) return;
  const bool is_dataset = ending_of(path) == ".set" || ending_of(path) == ".fdt";
  if (is_dataset ? !io::is_own_dataset(caller.locate(fs::path(path).replace_extension(".set")))
                 : io::is_recording(caller.locate(path)))
    refuse_usage(
        "{}: it holds EEG that erpmeter did not save, and is never replaced; save under another "
        "name, or into another folder",
        utf8(path));
}

std::string fingerprint_of(const std::vector<engine::Recording>& runs, std::vector<fs::path> files,
                           const std::vector<engine::Step>& steps, std::string text) {
  for (const engine::Recording& run : runs) {
    if (run.files.empty()) return "";
    files.insert(files.end(), run.files.begin(), run.files.end());
  }
  for (const fs::path& path : files) text += os::stamp_of(path);
  for (const engine::Step& step : steps) text += "\n" + signature_of(step);
  return fmt::format("%   fingerprint of the data and the steps: {:016x}",
                     std::hash<std::string>()(text));
}

}  // namespace

fs::path among_excluded(const fs::path& erpset_path) {
  return erpset_path.parent_path() / excluded_folder / erpset_path.filename();
}

std::vector<fs::path> paths_of(const PipelineStudy& study, std::size_t person,
                               const fs::path& folder) {
  std::vector<fs::path> paths;
  for (const engine::Step& step : study.steps_of(person)) {
    const fs::path path = engine::output_of(step.action);
    if (!path.empty()) paths.push_back(folder / path);
    if (ending_of(path) == ".set") paths.push_back(io::fdt_of(folder / path));
  }
  if (study.has_epochs(person)) paths.push_back(erpset_path_of(study.people()[person], folder));
  return paths;
}

void check_person_files(Job& job, const PipelineStudy& study, const fs::path& folder,
                        bool needs_erpsets) {
  const std::string pipeline = utf8(job.inputs().pipeline);
  if (folder.empty())
    refuse_usage("process needs a folder to write to; name one, as in -o erpsets/");
  std::error_code error;
  if (ending_of(folder) == ".erp" || fs::is_regular_file(job.caller().locate(folder), error))
    refuse_usage("{}: each person gets a file of their own name; give a folder, as in -o erpsets/",
                 utf8(folder));
  std::vector<fs::path> all;
  std::map<fs::path, std::size_t> owner_of;
  for (std::size_t person = 0; person < study.people().size(); ++person) {
    const std::vector<fs::path> own = paths_of(study, person, folder);
    if (own.empty() || (needs_erpsets && ending_of(own.back()) != ".erp"))
      refuse_usage("{}: it makes no epochs{}; add an epoch step{}", pipeline,
                   own.empty() ? " and saves nothing" : ", so there are no trials to report",
                   own.empty() ? " or a save step" : "");
    for (const fs::path& path : own) {
      if (owner_of.try_emplace(path, person).first->second != person)
        refuse_usage("{}: several people would be saved as {}; put {{name}} into that file's name",
                     pipeline, utf8(path));
      refuse_replacing_recording(all.emplace_back(path), job.caller());
    }
  }
  if (!engine::is_helper()) return job.outputs().expect(all);
  // A helper's own set discards, but it writes its people's files itself.
  io::OutputSet checks(job.execution());
  for (const fs::path& path : study.files()) checks.protect(path);
  checks.expect(all);
  checks.commit();
}

PersonFiles::PersonFiles(Job& job, const PipelineStudy& study, std::size_t person,
                         const std::vector<engine::Recording>& runs, fs::path folder,
                         const std::vector<Setting>& averaging)
    : job_(job),
      folder_(std::move(folder)),
      erpset_path_(erpset_path_of(study.people()[person], folder_)),
      paths_(paths_of(study, person, folder_)),
      outputs_(job.execution()) {
  Inputs own{study.people()[person].runs};
  own.epochs = job.inputs().epochs;
  const std::string options =
      history_line("process", {.paths = {}, .epochs = own.epochs}, averaging, "");
  std::vector<fs::path> weights = study.weights_files(person);
  for (fs::path& path : weights) path = job.caller().locate(path);
  fingerprint_ =
      fingerprint_of(runs, weights, study.steps_of(person), options + study.reading_keys());
  own.pipeline = job.inputs().pipeline;
  command_line_ = history_line("process", own, averaging, folder_);
  std::error_code error;
  for (const engine::Recording& run : runs) {
    for (const fs::path& path : run.files) outputs_.protect(fs::absolute(path, error));
  }
}

bool PersonFiles::are_done() const {
  std::size_t signed_files = 0;
  for (fs::path path : paths_) {
    if (path == erpset_path_) path = saved_erpset_path();
    std::error_code error;
    if (!fs::is_regular_file(job_.caller().locate(path), error)) return false;
    if (ending_of(path) != ".erp" && ending_of(path) != ".set") continue;
    ++signed_files;
    const std::string last = io::last_history_line(job_.caller().locate(path));
    if (fingerprint_.empty() || last != fingerprint_) return false;
  }
  return signed_files > 0;
}

fs::path PersonFiles::saved_erpset_path() const {
  return os::identity_of(job_.caller().locate(erpset_path_)) ? erpset_path_
                                                             : among_excluded(erpset_path_);
}

std::string PersonFiles::saved_exclusion() const {
  if (paths_.back() != erpset_path_ || saved_erpset_path() == erpset_path_) return "";
  const io::Input saved =
      io::read_input(job_.caller().locate(saved_erpset_path()), io::Detail::everything);
  const std::vector<std::string>& history = std::get<Erpset>(saved).history;
  const auto line = std::ranges::find_if(
      history, [](const std::string& one) { return one.starts_with(exclusion_note); });
  return line == history.end() ? "its ERPset was moved into that folder"
                               : line->substr(exclusion_note.size());
}

std::string PersonFiles::saved_erpset() const {
  const Buffer<char> bytes =
      os::File::open_for_reading(job_.caller().locate(saved_erpset_path())).read_to_end();
  return {bytes.begin(), bytes.end()};
}

void PersonFiles::sign(std::vector<std::string>& history) const {
  history.push_back(command_line_);
  if (!fingerprint_.empty()) history.push_back(fingerprint_);
}

void PersonFiles::save(const engine::Action& action, const engine::Eeg& eeg, Warnings& warnings) {
  const fs::path path = folder_ / engine::output_of(action);
  if (engine::is_any<engine::DeleteBreaks, engine::RejectContinuous>(action)) {
    const Output table{path};
    return report::write_spans(
        eeg.audit.deletions.back(),
        *io::open_rows(outputs_, table, io::choose_tidy_format(table, job_.caller())));
  }
  const auto* step = std::get_if<engine::Save>(&action);
  switch (step != nullptr ? step->what : engine::Saved::event_list) {
    case engine::Saved::data:
      return save_data(eeg, path, warnings);
    case engine::Saved::event_list:
      return outputs_.add(path, io::event_list_text(eeg.as_recording(), step == nullptr));
    case engine::Saved::reaction_times:
      return io::write_reaction_times(eeg.as_recording(), *step, path, outputs_, job_.caller());
    case engine::Saved::artifact_summary:
      engine::Texts said_when_averaged;
      engine::Dataset epochs = engine::epochs_of(eeg, said_when_averaged);
      if (const EpochChoice& choice = job_.inputs().epochs;
          engine::is_binned_by_events(epochs, choice))
        engine::bin_by_events(epochs, choice.events);
      return outputs_.add(path, report::artifact_summary(engine::count_artifacts(
                                    epochs, *eeg.epoching, warnings.about_file)));
  }
}

void PersonFiles::save_data(const engine::Eeg& eeg, const fs::path& path, Warnings& warnings) {
  engine::Recording recording = eeg.as_recording();
  const std::vector<Channel>& channels = recording.description.channels;
  if (const auto others = std::ssize(channels) - std::ranges::count(channels, "µV", &Channel::unit);
      others > 0)
    warnings.once.push_back(fmt::format("a .set file has no units, so {} will be taken for µV",
                                        counted(others, "other channel")));
  sign(recording.description.history);
  recording.load = [this, load = recording.load](std::size_t first, std::size_t count,
                                                 float* frames) {
    job_.executor().checkpoint();
    load(first, count, frames);
  };
  io::write_dataset(recording, path, outputs_);
}

std::string PersonFiles::save_erpset(Erpset erpset, const std::string& exclusion,
                                     Warnings& warnings) {
  fs::path path = erpset_path_;
  fs::path other = among_excluded(path);
  if (!exclusion.empty()) {
    std::swap(path, other);
    erpset.history.push_back(fmt::format("{}{}", exclusion_note, exclusion));
  }
  sign(erpset.history);
  for (const fs::path& one : {path, other}) backups_.note_origin(one, origin_of(erpset.history));
  // An earlier run may have decided otherwise.
  if (os::identity_of(job_.caller().locate(other))) outputs_.withdraw(other);
  std::string bytes = encoded(std::move(erpset), path, warnings);
  outputs_.add(path, bytes);
  return bytes;
}

void PersonFiles::commit(Warnings& warnings) {
  if (!job_.inputs().overwrite)
    std::ranges::move(backups_.arrange(outputs_, job_.executor(), job_.caller()),
                      std::back_inserter(warnings.about_file));
  outputs_.commit();
}

}  // namespace erpmeter::command
