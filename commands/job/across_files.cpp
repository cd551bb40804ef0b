#include "commands/job/across_files.hpp"

#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "engine/epochs/event_bins.hpp"

namespace erpmeter::command {

AcrossFiles::AcrossFiles(const Roster& roster, Needs needs, ByNumber by_number,
                         const EpochChoice& epochs, const Caller& caller)
    : roster_(roster), needs_(std::move(needs)), by_number_(by_number), epochs_(epochs) {
  if (needs_.is_group) refuse_repeats(roster.files(), caller);
}

void AcrossFiles::set_first(const Erpset& first) {
  first_.path = first.path;
  first_.datatype = first.datatype;
  first_.axis = first.axis;
  first_.bins = first.bins;
  first_.channels = first.channels;
}

engine::Matching AcrossFiles::examine(const LoadedInput& loaded, Admission& admission) const {
  engine::Matching matching{needs_.match == Match::bins_and_channels, needs_.ignore_labels};
  std::vector<std::string>& warnings = admission.warnings.about_file;
  const auto* dataset = std::get_if<engine::Dataset>(&loaded);
  if (dataset == nullptr) {
    if (needs_.is_group && roster_.size() > 1 &&
        std::get<engine::StoredErpset>(loaded).erpset.is_grand_average)
      warnings.emplace_back(
          "it is a grand average, but counts here as one person; leave it out if that is not "
          "meant");
    return matching;
  }
  admission.had_epochs = true;
  admission.warnings.once = dataset->caveats;
  admission.lack_of_events = engine::lack_of_events(*dataset, epochs_.events);
  if (roster_.size() == 1 && !admission.lack_of_events.empty())
    refuse_data("{}", admission.lack_of_events);
  if (by_number_.chooses_bins) {
    if (std::string caveat = engine::two_numberings(*dataset, epochs_); !caveat.empty())
      admission.warnings.once.push_back(std::move(caveat));
  }
  matching.is_by_events = engine::is_binned_by_events(*dataset, epochs_);
  return matching;
}

// The labels that equations give their results would hide any difference.
void AcrossFiles::compare_numbering(const Erpset& erpset,
                                    std::vector<std::string>& warnings) const {
  const auto compare = [&](std::string_view noun, int lowest, const auto& items,
                           const auto& usual) {
    for (std::size_t i = lowest - 1; i < std::min(items.size(), usual.size()); ++i) {
      if (same_label(items[i].label, usual[i].label)) continue;
      return warnings.push_back(fmt::format(
          "equations go by number, and {0} {1} is \"{2}\", but \"{3}\" in {4}; write the {0}s' "
          "labels instead",
          noun, i + 1, trim(items[i].label), trim(usual[i].label), utf8(first_.path)));
    }
  };
  compare("bin", by_number_.equations.bin, erpset.bins, first_.bins);
  compare("channel", by_number_.equations.channel, erpset.channels, first_.channels);
}

// Reading it again is rare, and saves hashing all of every input.
std::size_t AcrossFiles::whole_hash_of(Person& person) const {
  if (person.whole_hash) return *person.whole_hash;
  person.whole_hash = person.index;  // like no other
  try {
    if (roster_.can_read_again(person.index)) {
      person.whole_hash = engine::whole_hash(input_as<engine::StoredErpset>(
          roster_.read(person.index, io::Detail::waveforms), epochs_));
    }
  } catch (const DataError&) {
    // What the run uses of it was sound.
  }
  return *person.whole_hash;
}

void AcrossFiles::look_for_twin(Person person, Admission& admission) {
  constexpr std::size_t most_twins = 20;
  if (twins_ == most_twins) return;
  std::vector<Person>& alike = people_by_quick_hash_[admission.quick_hash];
  for (Person& other : alike) {
    if (whole_hash_of(other) != whole_hash_of(person)) continue;
    return admission.warnings.about_file.push_back(fmt::format(
        "it holds the same data as {}, which therefore count twice; leave one of them out{}",
        roster_.place(other.index),
        ++twins_ == most_twins ? " (further copies are not listed)" : ""));
  }
  alike.push_back(person);
}

void AcrossFiles::note(std::size_t index, Admission& admission) {
  if (needs_.is_group) look_for_twin({index}, admission);
  if (admission.lack_of_events.empty()) {
    lack_of_events_ = "";
  } else if (!lack_of_events_) {
    lack_of_events_ = roster_.place(index) + ": " + admission.lack_of_events;
  }
}

void AcrossFiles::conclude() const {
  if (lack_of_events_ && !lack_of_events_->empty()) refuse_data("{}", *lack_of_events_);
}

void AcrossFiles::require_several(std::size_t inputs) const {
  if (inputs < 2)
    refuse_data("{}: there is only one ERPset; a group needs at least two", utf8(first_.path));
}

}  // namespace erpmeter::command
