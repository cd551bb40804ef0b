#include "commands/job/pipeline_study.hpp"

#include <algorithm>
#include <set>

#include "base/os/path.hpp"
#include "commands/job/inputs.hpp"
#include "engine/continuous/epoching.hpp"
#include "engine/continuous/exclusion.hpp"
#include "engine/request/step_order.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/event_list_fields.hpp"
#include "io/recordings/epochs.hpp"
#include "io/recordings/readers.hpp"
#include "io/text/person_names.hpp"
#include "io/text/pipeline_file.hpp"
#include "io/text/text_file.hpp"
#include "report/text/pipeline_methods.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view name_mark = "{name}";

bool is_file_key(const Setting& setting) {
  return std::ranges::count(std::array{"file", "import", "export", "weights"}, setting.name) > 0 ||
         (setting.name == "equations" && setting.value.find('=') == std::string::npos);
}

// A study is whole if it is given as folders, none of which is one person's own.
bool is_whole_study(const Inputs& inputs, const std::vector<RecordedPerson>& people,
                    const Caller& caller) {
  return !inputs.paths.empty() && std::ranges::all_of(inputs.paths, [&](const fs::path& path) {
    std::error_code error;
    const std::string name = utf8((path.has_filename() ? path : path.parent_path()).filename());
    return fs::is_directory(caller.locate(path), error) && !name.starts_with("sub-") &&
           std::ranges::count(people, name, &RecordedPerson::name) == 0;
  });
}

}  // namespace

PipelineStudy::PipelineStudy(const Inputs& inputs, const engine::Executor& executor,
                             const Caller& caller)
    : PipelineStudy(inputs, executor, caller, io::read_pipeline_file(inputs.pipeline, caller), {}) {
}

PipelineStudy::PipelineStudy(const Inputs& inputs, const engine::Executor& executor,
                             const Caller& caller, engine::Pipeline pipeline,
                             const std::map<std::string, std::string>& texts)
    : inputs_(inputs), executor_(executor), caller_(caller), pipeline_(std::move(pipeline)) {
  for (const auto& [name, text] : texts) texts_[beside_pipeline(path_of(name))] = text;
  if (!pipeline_.people.empty())
    table_.emplace(beside_pipeline(pipeline_.people), pipeline_.steps, caller);
  // A table may hold values that the pipeline lacks.
  if (!table_) engine::check_order(parsed_steps(pipeline_.steps, name_mark));
  people_ = find_recorded_people(inputs, pipeline_, caller);
  check_people();
  find_listed_people();
}

fs::path PipelineStudy::beside_pipeline(const fs::path& path) const {
  return pipeline_.path.parent_path() / path_of(replaced(utf8(path), '\\', '/'));
}

std::vector<engine::Step> PipelineStudy::parsed_steps(const std::vector<engine::TypedStep>& typed,
                                                      std::string_view name) const {
  std::vector<engine::Step> steps;
  for (engine::TypedStep one : typed) {
    for (Setting& setting : one.settings) {
      if (is_file_key(setting)) setting.value = replaced(setting.value, name_mark, name);
    }
    steps.push_back(at_place(one.place, [&] { return engine::parse_step(one); }));
  }
  engine::drop_skipped(steps);
  return steps;
}

void PipelineStudy::check_steps(std::vector<engine::Step> steps) {
  for (engine::Step& step : steps) {
    bool has_news = engine::files_of(step.action).empty();
    for (engine::StepFile* file : engine::files_of(step.action)) {
      const fs::path path = beside_pipeline(file->path);
      if (!texts_.contains(path)) {
        texts_[path] = at_place(step.place + ": " + utf8(path),
                                [&] { return io::read_text_file(path, caller_); });
        has_news = true;
      }
      file->text = texts_[path];
    }
    if (has_news) at_place(step.place, [&] { check_texts_of(step.action); });
  }
}

void PipelineStudy::check_people() {
  std::set<const io::SheetRow*> used;
  std::map<fs::path, std::size_t> importer_of;
  for (std::size_t i = 0; i < people_.size(); ++i) {
    if (table_) used.insert(&table_->row_of(people_[i]));
    const std::vector<engine::Step> steps = parsed_steps(typed_steps(i), people_[i].name);
    if (table_)
      at_place(fmt::format("{}, for {}", utf8(table_->path()), people_[i].name),
               [&] { engine::check_order(steps); });
    check_steps(steps);
    check_weights(i);
    for (const engine::Step& step : steps) {
      const engine::StepFile* list = import_of(step.action);
      if (list != nullptr && importer_of.try_emplace(list->path, i).first->second != i)
        refuse_usage(
            "{}: several people would get the events of {}; put {{name}} into that file's name",
            step.place, utf8(list->path));
    }
  }
  if (!table_ || !pipeline_.task.empty() || !is_whole_study(inputs_, people_, caller_)) return;
  for (const io::SheetRow& row : table_->rows()) {
    if (!used.contains(&row))
      refuse_data(
          "{}: line {}: {} is not among the recordings, or has another row; correct the name, or "
          "put \"# \" before it",
          utf8(table_->path()), row.line, row.cells[0]);
  }
}

void PipelineStudy::check_weights(std::size_t person) {
  for (const fs::path& path : weights_files(person)) {
    if (const std::size_t owner = weights_owners_.try_emplace(path, person).first->second;
        owner != person) {
      const std::string message = fmt::format(
          "{}: {} and {} both get the ICA weights of {}; put {{name}} into that file's name",
          utf8(pipeline_.path), people_[owner].name, people_[person].name, utf8(path));
      // A table may give one head's weights to its two sessions on purpose.
      table_ ? caller_.warn(message) : refuse_usage("{}", message);
    }
    at_place(utf8(path), [&] { os::File::open_for_reading(caller_.locate(path)); });
  }
}

void PipelineStudy::find_listed_people() {
  for (const std::string& names : pipeline_.exclusion.people) {
    for (const std::string_view name : words_of(names, ",")) {
      bool is_known = false;
      for (RecordedPerson& person : people_) {
        if (std::ranges::count(io::names_of(person, caller_), io::person_key(trim(name)),
                               io::person_key) > 0)
          is_known = person.is_listed_as_excluded = true;
      }
      if (is_known) continue;
      const std::string message = fmt::format(
          "{}: exclude has {}, who is not among the recordings; write each as tables name them, "
          "such as \"{}\"",
          utf8(pipeline_.path), name, people_.front().name);
      if (is_whole_study(inputs_, people_, caller_)) refuse_data("{}", message);
      if (people_.size() > 1) caller_.warn(message);
    }
  }
}

std::vector<fs::path> PipelineStudy::weights_files(std::size_t person) const {
  std::vector<fs::path> paths;
  for (const engine::Step& step : steps_of(person)) {
    if (const fs::path path = weights_of(step.action); !path.empty())
      paths.push_back(beside_pipeline(path));
  }
  return paths;
}

bool PipelineStudy::has_epochs(std::size_t person) const {
  const std::vector<engine::Step> steps = steps_of(person);
  return people_[person].is_epoched || engine::makes_epochs(steps) ||
         std::ranges::any_of(steps, [](const engine::Step& step) {
           return !step.is_on_copy && engine::needs_epochs(step.action);
         });
}

std::string_view PipelineStudy::noun() const {
  return people_.front().is_epoched ? "epoched dataset" : "continuous dataset";
}

std::vector<engine::TypedStep> PipelineStudy::typed_steps(std::size_t person) const {
  return table_ ? table_->steps_with(table_->row_of(people_[person])) : pipeline_.steps;
}

std::vector<engine::Step> PipelineStudy::with_texts(std::vector<engine::Step> steps) const {
  for (engine::Step& step : steps) {
    for (engine::StepFile* file : engine::files_of(step.action)) {
      const auto text = texts_.find(beside_pipeline(file->path));
      if (text == texts_.end()) refuse_usage("{} is nobody's file", utf8(file->path));
      file->text = text->second;
    }
  }
  return steps;
}

std::vector<engine::Step> PipelineStudy::steps_of(std::size_t person) const {
  return with_texts(parsed_steps(typed_steps(person), people_[person].name));
}

std::vector<fs::path> PipelineStudy::files() const {
  std::vector<fs::path> all{pipeline_.path};
  if (table_) all.push_back(table_->path());
  for (const auto& text : texts_) all.push_back(text.first);
  for (const auto& weights : weights_owners_) all.push_back(weights.first);
  for (const RecordedPerson& person : people_) {
    if (person.array != nullptr) all.push_back(person.array->source);
    for (const fs::path& run : person.runs) {
      all.push_back(run);
      std::ranges::move(companions_of(run, caller_), std::back_inserter(all));
      for (const char* ending : {".fdt", ".eeg", ".dat", ".vmrk"})
        all.push_back(fs::path(run).replace_extension(ending));
      if (const std::string stem = utf8(run.stem()); stem.ends_with("_eeg")) {
        for (const char* table : {"events.tsv", "channels.tsv"})
          all.push_back(run.parent_path() / path_of(stem.substr(0, stem.size() - 3) + table));
      }
    }
  }
  return all;
}

std::string PipelineStudy::reading_keys() const { return report::reading_history(pipeline_); }

std::vector<engine::Recording> PipelineStudy::open(std::size_t person) const {
  const RecordedPerson& who = people_[person];
  if (who.array != nullptr)
    return {(who.is_epoched ? io::epochs_as_recording : io::recording_in)(*who.array,
                                                                          pipeline_.reading)};
  std::vector<engine::Recording> runs;
  for (const fs::path& path : who.runs) {
    const auto read = [&] {
      return (who.is_epoched ? io::read_epochs_as_recording : io::read_recording)(
          caller_.locate(path), pipeline_.reading);
    };
    runs.push_back(who.runs.size() == 1 ? read() : at_place(utf8(path.filename()), read));
  }
  return runs;
}

engine::Eeg PipelineStudy::start(std::size_t person, std::vector<engine::Recording> runs,
                                 Warnings& warnings) const {
  engine::Eeg eeg = engine::joined(std::move(runs), warnings);
  Erpset& description = eeg.description;
  description.name = people_[person].name;
  description.path = people_[person].path;
  description.history.push_back(
      one_line(fmt::format("% erpmeter {}: pipeline {} on {}{}", version(), utf8(pipeline_.path),
                           fmt::join(description.source_datasets, ", "), reading_keys())));
  return eeg;
}

void PipelineStudy::advance(const std::vector<engine::Step>& steps, engine::Eeg& eeg,
                            const Saver& saver, Warnings& warnings) const {
  const PersonSteps runner{
      executor_, [&](const fs::path& path) { return caller_.locate(beside_pipeline(path)); },
      saver};
  executor_.undisturbed([&] { runner.run(steps, eeg, warnings); });
}

engine::Eeg PipelineStudy::run(std::size_t person, std::vector<engine::Recording> runs,
                               const Saver& saver, Warnings& warnings) const {
  engine::Eeg eeg = start(person, std::move(runs), warnings);
  advance(steps_of(person), eeg, saver, warnings);
  if (eeg.lacks_reference && eeg.epoching)
    warnings.once.emplace_back(
        "BioSemi's recordings have no proper reference, and the pipeline gives them none; add a "
        "rereference step");
  return eeg;
}

engine::Dataset PipelineStudy::dataset_of(std::size_t person, const engine::Eeg& eeg,
                                          bool carries_events, Warnings& warnings) const {
  engine::Dataset dataset;
  executor_.undisturbed([&] { dataset = engine::dataset_of(executor_, eeg, warnings.about_file); });
  dataset.exclusion = people_[person].is_listed_as_excluded
                          ? "the pipeline lists this person in exclude"
                          : engine::reason_to_exclude(pipeline_.exclusion, dataset, inputs_.epochs);
  dataset.description.carried = carries_events && !eeg.list->bins.empty()
                                    ? std::make_shared<CarriedFields>(CarriedFields{
                                          {io::encode_event_list(*eeg.list, eeg.description.name)}})
                                    : nullptr;
  return dataset;
}

PipelineStudy::Probe PipelineStudy::probe() const {
  // A study in which so many fail will not get far.
  constexpr std::size_t most_tried = 100;
  for (std::size_t person = 0; person < std::min(people_.size(), most_tried); ++person) {
    try {
      Probe found{person, 0, 0};
      for (const engine::Recording& run : open(person)) {
        found.rate_hz = run.rate_hz;
        found.values += static_cast<double>(run.samples * run.description.channels.size());
      }
      return found;
    } catch (const Error&) {
      // It is reported in its turn.
    }
  }
  return {};
}

const PipelineStudy::Probe& PipelineStudy::first_recording() const {
  if (!first_recording_) first_recording_ = probe();
  return *first_recording_;
}

std::string PipelineStudy::methods(std::size_t excluded) const {
  const Probe& first = first_recording();
  report::PipelineFacts facts{first.rate_hz,
                              std::ranges::any_of(people_, [](const RecordedPerson& person) {
                                return person.runs.size() > 1;
                              })};
  facts.is_epoched = people_[first.person].is_epoched;
  facts.exclusion = pipeline_.exclusion;
  facts.excluded = excluded;
  if (!table_) return report::pipeline_methods(steps_of(first.person), facts);
  std::vector<const io::SheetRow*> rows;
  rows.reserve(people_.size());
  for (const RecordedPerson& person : people_) rows.push_back(&table_->row_of(person));
  io::PeopleTable::Consensus usual = table_->consensus_of(rows);
  facts.exceptions = std::move(usual.exceptions);
  std::vector<engine::Step> steps;
  try {
    steps = with_texts(parsed_steps(table_->steps_with(usual.row), people_[first.person].name));
  } catch (const UsageError&) {
    // The most common values need not go together.
    facts.example = people_[first.person].name;
    steps = steps_of(first.person);
  }
  std::set<std::string> labels;
  for (const engine::Step& step : steps) labels.emplace(step.label());
  for (std::size_t person = 0; person < people_.size(); ++person) {
    for (const engine::Step& step : steps_of(person)) {
      if (labels.emplace(step.label()).second)
        facts.rare_steps.emplace_back(people_[person].name, step);
    }
  }
  return report::pipeline_methods(steps, facts);
}

std::size_t PipelineStudy::people_at_once() const {
  const Probe& first = first_recording();
  double share = 1;
  for (const engine::Step& step : steps_of(first.person)) {
    // Only from the first filter on is anything stored.
    if (std::holds_alternative<engine::FilterSignal>(step.action)) break;
    if (const auto* resample = std::get_if<engine::Resample>(&step.action))
      share = resample->rate_hz / first.rate_hz;
  }
  // A person needs up to two copies, and Buffers may have half of the memory.
  const double fitting = static_cast<double>(executor_.memory_bytes()) / 2 /
                         (2 * share * first.values * sizeof(float));
  return static_cast<std::size_t>(std::fmax(std::fmin(fitting, executor_.threads()), 1));
}

}  // namespace erpmeter::command
