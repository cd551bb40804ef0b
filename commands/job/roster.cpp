#include "commands/job/roster.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/pack/layout.hpp"
#include "io/units.hpp"

namespace erpmeter::command {

Roster::Roster(const Inputs& inputs, Wanted wanted, const engine::Executor& executor,
               const Caller& caller)
    : inputs_(inputs), caller_(caller) {
  if (inputs.pipeline.empty()) files_ = find_inputs(inputs, wanted, caller);
  engine::validate(inputs.epochs);
  io::assumed_microvolts(inputs.assumptions);
  if (!inputs.pipeline.empty()) {
    add_recordings(executor);
    return;
  }
  for (const std::filesystem::path& path : files_)
    io::pack::has_pack_name(path) ? add_pack(path) : entries_.push_back({&path});
  for (const Waveforms& array : inputs.arrays) add_array(array);
}

void Roster::add_recordings(const engine::Executor& executor) {
  const std::vector<RecordedPerson>& people = study_.emplace(inputs_, executor, caller_).people();
  for (std::size_t i = 0; i < people.size(); ++i) {
    if (!study_->has_epochs(i))
      refuse_usage("{}: it makes no epochs, which this command needs; add an epoch step",
                   utf8(inputs_.pipeline));
    entries_.push_back({&people[i].path});
  }
}

engine::Dataset Roster::run_pipeline(std::size_t index, io::Detail detail) const {
  Warnings warnings;
  engine::Dataset dataset =
      study_->dataset_of(index, study_->run(index, study_->open(index), nullptr, warnings),
                         detail == io::Detail::everything, warnings);
  dataset.description.warnings = std::move(warnings.about_file);
  std::ranges::move(warnings.once, std::back_inserter(dataset.caveats));
  return dataset;
}

void Roster::add_array(const Waveforms& array) {
  const std::filesystem::path* path = &array.description.path;
  for (std::size_t person = 0; person < std::max<std::size_t>(array.people, 1); ++person) {
    if (array.people > 1)
      path = &numbered_.emplace_back(
          path_of(utf8(array.description.path) + std::to_string(person + 1)));
    entries_.push_back({.path = path, .member = person, .array = &array});
  }
}

void Roster::add_pack(const std::filesystem::path& path) {
  try {
    const io::pack::Reader& pack = packs_.emplace_back(caller_.locate(path));
    for (std::size_t member = 0; member < pack.index().files; ++member)
      entries_.push_back({&path, &pack, member});
  } catch (const DataError&) {
    entries_.push_back({.path = &path, .failure = std::current_exception()});
  }
}

std::string Roster::name(std::size_t index) const {
  const Entry& entry = entries_[index];
  return entry.pack != nullptr ? entry.pack->index().sources[entry.member] : utf8(*entry.path);
}

std::string Roster::place(std::size_t index) const {
  const Entry& entry = entries_[index];
  return entry.pack != nullptr ? name(index) + " in " + utf8(*entry.path) : name(index);
}

bool Roster::is_all_packed() const {
  return std::ranges::count(entries_, nullptr, &Entry::pack) == 0;
}

bool Roster::can_read_again(std::size_t index) const {
  const Entry& entry = entries_[index];
  std::error_code error;
  return study_ || entry.array != nullptr || is_regular_file(caller_.locate(*entry.path), error);
}

LoadedInput Roster::read(std::size_t index, io::Detail detail) const {
  const Entry& entry = entries_[index];
  if (study_) return run_pipeline(index, detail);
  if (entry.failure) std::rethrow_exception(entry.failure);
  if (entry.pack != nullptr) return entry.pack->member(entry.member);
  if (entry.array != nullptr) return engine::person_in(*entry.array, entry.member, *entry.path);
  std::error_code error;
  if (index > 0 && !entry.path->has_extension() && !entry.path->has_parent_path() &&
      !exists(caller_.locate(*entry.path), error))
    refuse_data(
        "there is no such file; if it belongs to an option, join the items by commas, without "
        "blanks");
  return read_file(*entry.path, detail, inputs_.assumptions, caller_);
}

LoadedInput read_file(const std::filesystem::path& path, io::Detail detail,
                      const Assumptions& assumptions, const Caller& caller) {
  io::Input input = io::read_input(caller.locate(path), detail, assumptions);
  auto* dataset = std::get_if<engine::Dataset>(&input);
  (dataset != nullptr ? dataset->description : std::get<Erpset>(input)).path = path;
  if (dataset != nullptr) return std::move(*dataset);
  return engine::StoredErpset{std::get<Erpset>(std::move(input))};
}

}  // namespace erpmeter::command
