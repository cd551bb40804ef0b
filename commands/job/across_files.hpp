// Every check of one input against the others. Each run's inputs pass through here, so no command
// can lack one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/caller.hpp"
#include "commands/job/roster.hpp"
#include "engine/data/conform.hpp"
#include "engine/data/identity.hpp"
#include "engine/data/selected.hpp"
#include "engine/equations/mentions.hpp"
#include "engine/scoring/localizer.hpp"

namespace erpmeter::command {

// What the inputs must share with the first. Those in another order are put into its order.
enum class Match : std::uint8_t { nothing, channels, bins_and_channels };

// What a command needs of its inputs.
struct Needs {
  Wanted wanted = Wanted::erpsets;
  io::Detail detail = io::Detail::waveforms;
  bool is_group = false;  // each counts as a person
  Match match = Match::nothing;
  bool ignore_labels = false;
  bool offers_overwrite = false;
  engine::Compared compared{};
};

// Where a run names bins or channels by number, and so relies on their order.
struct ByNumber {
  engine::Numbering equations;
  bool chooses_bins = false;
};

inline const Erpset& description_of(const Erpset& erpset) { return erpset; }
inline const Erpset& description_of(const engine::StoredErpset& stored) { return stored.erpset; }
inline const Erpset& description_of(const engine::Dataset& dataset) { return dataset.description; }

// What admit() finds out about an input, for note().
struct Admission {
  Warnings warnings;
  bool had_epochs = false;
  std::string lack_of_events;
  std::size_t quick_hash = 0;
  std::string likely_cause;  // should the work on it fail

  template <class Archive>
  void serialize(Archive& archive) {
    archive(warnings, had_epochs, lack_of_events, quick_hash);
  }
};

class AcrossFiles {
 public:
  // Refuses a group that has one file twice.
  AcrossFiles(const Roster& roster, Needs needs, ByNumber by_number, const EpochChoice& epochs,
              const Caller& caller);

  // Makes the input what the command wants, and compares it with the first. After the first, any
  // thread may call it.
  template <class Input>
  Input admit(LoadedInput loaded, bool is_first, Admission& admission) {
    const engine::Matching matching = examine(loaded, admission);
    auto input = input_as<Input>(std::move(loaded), epochs_);
    if (is_first) set_first(description_of(input));
    std::vector<std::string>& warnings = admission.warnings.about_file;
    std::ranges::copy(description_of(input).warnings, std::back_inserter(warnings));
    if (needs_.match == Match::nothing) {
      compare_numbering(description_of(input), warnings);
      if (matching.is_by_events)
        admission.likely_cause = engine::difference_in_events(description_of(input), first_);
    } else {
      if constexpr (std::is_convertible_v<Input&, engine::ErpsetView>) engine::validate(input);
      engine::reorder(input, engine::orders_of(description_of(input), first_, matching, warnings));
    }
    if (needs_.is_group) admission.quick_hash = engine::quick_hash(input);
    return input;
  }

  // For each input that is used, in order. It may add warnings.
  void note(std::size_t index, Admission& admission);

  [[nodiscard]] const Erpset& first() const { return first_; }

  // Once all are noted: refuses event types of which no input has any.
  void conclude() const;
  // Once all are noted: refuses a group of one.
  void require_several(std::size_t inputs) const;

 private:
  struct Person {
    std::size_t index;
    std::optional<std::size_t> whole_hash{};
  };

  engine::Matching examine(const LoadedInput& loaded, Admission& admission) const;
  void set_first(const Erpset& first);
  void compare_numbering(const Erpset& erpset, std::vector<std::string>& warnings) const;
  void look_for_twin(Person person, Admission& admission);
  std::size_t whole_hash_of(Person& person) const;

  const Roster& roster_;
  Needs needs_;
  ByNumber by_number_;
  const EpochChoice& epochs_;
  Erpset first_;  // only what is compared
  std::unordered_map<std::size_t, std::vector<Person>> people_by_quick_hash_;
  std::size_t twins_ = 0;
  std::optional<std::string> lack_of_events_;  // empty once an input has some
};

}  // namespace erpmeter::command
