#include "commands/job/recorded_people.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "commands/job/inputs.hpp"
#include "engine/request/step_order.hpp"
#include "io/recordings/epochs.hpp"
#include "io/recordings/readers.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

// "S1" of "S1_run-2" or "S1 run2", and "sub-01_task-p3_eeg" of "sub-01_task-p3_run-2_eeg".
std::string without_run(const std::string& stem, std::string_view word) {
  const std::string lower = lower_ascii(stem);
  constexpr std::string_view separators = "_- .";
  const auto is_separator = [&](std::size_t at) {
    return separators.find(lower[at]) != std::string_view::npos;
  };
  for (std::size_t at = lower.find(word); at != std::string::npos; at = lower.find(word, at + 1)) {
    std::size_t digits = at + word.size();
    if (digits < lower.size() && is_separator(digits)) ++digits;
    const std::size_t end = std::min(lower.find_first_not_of("0123456789", digits), lower.size());
    if ((at == 0 || is_separator(at - 1)) && end > digits &&
        (end == lower.size() || is_separator(end)))
      return at == 0 ? stem.substr(std::min(end + 1, stem.size()))
                     : stem.substr(0, at - 1) + stem.substr(end);
  }
  return stem;
}

std::string task_of(const fs::path& path) {
  const std::string stem = utf8(path.stem());
  for (const std::string_view part : split(stem, '_')) {
    if (part.starts_with("task-")) return std::string(part.substr(5));
  }
  return "";
}

void keep_task(std::vector<fs::path>& files, const engine::Pipeline& pipeline,
               const Caller& caller) {
  std::set<std::string> tasks;
  std::ranges::transform(files, std::inserter(tasks, tasks.end()), task_of);
  if (pipeline.task.empty() && tasks.size() > 1)
    caller.warn(fmt::format(
        "the recordings are of several tasks ({:.200}), and all are used; to choose "
        "one, write task = \"{}\" at the top of {}",
        fmt::format("{}", fmt::join(tasks, ", ")), *tasks.rbegin(), utf8(pipeline.path)));
  if (pipeline.task.empty() || files.empty()) return;
  std::erase_if(files,
                [&](const fs::path& path) { return !same_label(task_of(path), pipeline.task); });
  if (files.empty())
    refuse_data("{}: no recording has task-{} in its name; {}", utf8(pipeline.path), pipeline.task,
                tasks.rbegin()->empty()
                    ? "leave task out"
                    : suggest(pipeline.task, std::vector(tasks.begin(), tasks.end())));
}

std::vector<RecordedPerson> with_runs_joined(const std::vector<fs::path>& files,
                                             std::string_view word, const Caller& caller) {
  std::vector<RecordedPerson> people;
  std::map<fs::path, std::size_t> place_of;
  for (const fs::path& file : files) {
    std::string stem = utf8(file.stem());
    if (word != "none" && !word.empty()) stem = without_run(stem, word);
    std::error_code error;
    if (stem.empty())
      stem = utf8(
          fs::absolute(caller.locate(file), error).lexically_normal().parent_path().filename());
    const fs::path path = file.parent_path() / path_of(stem + utf8(file.extension()));
    const std::size_t place = place_of.try_emplace(path, people.size()).first->second;
    if (stem.ends_with("-epo") || stem.ends_with("_epo")) stem.resize(stem.size() - 4);
    if (stem.starts_with("sub-") && stem.ends_with("_eeg")) stem.resize(stem.size() - 4);
    if (place == people.size()) people.push_back({{path, stem}});
    people[place].runs.push_back(file);
  }
  for (RecordedPerson& person : people) {
    std::ranges::stable_sort(person.runs, natural_less,
                             [](const fs::path& run) { return utf8(run.stem()); });
    if (person.runs.size() == 1) person.path = person.runs.front();
    // Such as a file in which the runs were joined already.
    const auto whole = std::ranges::find(person.runs, person.path);
    if (person.runs.size() > 1 && whole != person.runs.end())
      refuse_data("{} may hold the same data as {}; name the files that are meant", utf8(*whole),
                  utf8(whole == person.runs.begin() ? person.runs.back() : person.runs.front()));
  }
  return people;
}

// Where each person has a folder with a file such as raw.bdf, the folder is part of the name.
void make_names_distinct(std::vector<RecordedPerson>& people) {
  std::map<std::string, std::set<fs::path>> folders_with;
  for (const RecordedPerson& person : people)
    folders_with[folded(person.name)].insert(person.path.parent_path());
  std::map<std::string, const RecordedPerson*> seen;
  for (RecordedPerson& person : people) {
    const std::string folder = utf8(person.path.parent_path().filename());
    if (folders_with[folded(person.name)].size() > 1 && !folder.starts_with('.') && !folder.empty())
      person.name = folder + "_" + person.name;
    const RecordedPerson* earlier = seen.try_emplace(folded(person.name), &person).first->second;
    if (earlier != &person)
      refuse_data(
          "{} and {} may be one person's, and would both be called {}; name only the files that "
          "are meant, or rename one",
          utf8(earlier->path), utf8(person.path), person.name);
  }
}

}  // namespace

std::vector<RecordedPerson> find_recorded_people(const Inputs& inputs,
                                                 const engine::Pipeline& pipeline,
                                                 const Caller& caller) {
  using enum engine::Start;
  const engine::Start start = engine::start_of(pipeline.steps);
  std::vector<fs::path> files = find_inputs(inputs,
                                            start == continuous ? Wanted::recordings
                                            : start == epochs   ? Wanted::epochs_or_recordings
                                                                : Wanted::recordings_or_epochs,
                                            caller);
  refuse_repeats(files, caller);
  keep_task(files, pipeline, caller);
  std::vector<RecordedPerson> people =
      with_runs_joined(files, lower_ascii(trim(pipeline.runs)), caller);
  for (RecordedPerson& person : people) {
    // A damaged file is reported as the kind that the steps need.
    const fs::path first = caller.locate(person.runs.front());
    person.is_epoched = start != continuous && !io::is_recording(first) &&
                        (start == epochs || io::has_several_epochs(first));
  }
  for (const Waveforms& array : inputs.arrays)
    people.push_back({{array.description.path, array.description.name},
                      {},
                      &array,
                      start != continuous && !array.events && array.people <= 1});
  make_names_distinct(people);
  return people;
}

}  // namespace erpmeter::command
