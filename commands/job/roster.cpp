#include "commands/job/roster.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/epochs/average.hpp"
#include "io/pack/layout.hpp"
#include "io/units.hpp"

namespace erpmeter::command {

Roster::Roster(const Inputs& inputs, Wanted wanted, const Execution& execution)
    : inputs_(inputs), files_(find_inputs(inputs, wanted, execution)) {
  engine::validate(inputs.epochs);
  io::assumed_microvolts(inputs.assumptions);
  for (const std::filesystem::path& path : files_)
    io::pack::has_pack_name(path) ? add_pack(path) : entries_.push_back({&path});
  for (const Waveforms& array : inputs.arrays) add_array(array);
}

void Roster::add_array(const Waveforms& array) {
  const std::filesystem::path* path = &array.description.path;
  for (std::size_t person = 0; person < std::max<std::size_t>(array.people, 1); ++person) {
    if (array.people > 1)
      path =
          &numbered_.emplace_back(fmt::format("{}{}", array.description.path.string(), person + 1));
    entries_.push_back({.path = path, .member = person, .array = &array});
  }
}

void Roster::add_pack(const std::filesystem::path& path) {
  try {
    const io::pack::Reader& pack = packs_.emplace_back(path);
    for (std::size_t member = 0; member < pack.index().files(); ++member)
      entries_.push_back({&path, &pack, member});
  } catch (const DataError&) {
    entries_.push_back({.path = &path, .failure = std::current_exception()});
  }
}

const std::string& Roster::name(std::size_t index) const {
  const Entry& entry = entries_[index];
  return entry.pack != nullptr ? entry.pack->index().sources[entry.member] : entry.path->native();
}

std::string Roster::place(std::size_t index) const {
  const Entry& entry = entries_[index];
  return entry.pack != nullptr ? name(index) + " in " + entry.path->native() : name(index);
}

bool Roster::is_all_packed() const {
  return std::ranges::count(entries_, nullptr, &Entry::pack) == 0;
}

LoadedInput Roster::read(std::size_t index, io::Detail detail) const {
  const Entry& entry = entries_[index];
  if (entry.failure) std::rethrow_exception(entry.failure);
  if (entry.pack != nullptr) return entry.pack->member(entry.member);
  if (entry.array != nullptr) return person_in(*entry.array, entry.member, *entry.path);
  return as_loaded(io::read_input(*entry.path, detail, inputs_.assumptions));
}

LoadedInput as_loaded(io::Input input) {
  if (auto* erpset = std::get_if<Erpset>(&input)) return engine::StoredErpset{std::move(*erpset)};
  return std::get<engine::Dataset>(std::move(input));
}

engine::StoredErpset as_stored_erpset(LoadedInput person, const EpochChoice& choice) {
  if (auto* dataset = std::get_if<engine::Dataset>(&person))
    return {engine::average(engine::bin_epochs(std::move(*dataset), choice))};
  if (choice != EpochChoice{.seed = choice.seed})
    refuse_data(
        "it is averaged already, so no epochs can be chosen; give the .set file, or leave out "
        "those options");
  return std::get<engine::StoredErpset>(std::move(person));
}

Erpset as_erpset(LoadedInput person, const EpochChoice& choice) {
  engine::StoredErpset stored = as_stored_erpset(std::move(person), choice);
  return stored.is_elsewhere() ? engine::ErpsetView(stored).loaded() : std::move(stored.erpset);
}

engine::Dataset as_dataset(LoadedInput person) {
  if (!std::holds_alternative<engine::Dataset>(person))
    refuse_data("it is averaged already, but single epochs are needed; give the epoched .set file");
  return std::get<engine::Dataset>(std::move(person));
}

}  // namespace erpmeter::command
