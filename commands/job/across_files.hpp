// Every check of one input against the others. Each run's inputs pass through here, so no command
// can lack one.
#pragma once

#include <cstdint>

#include "commands/job/roster.hpp"
#include "engine/data/conform.hpp"
#include "engine/data/selected.hpp"

namespace erpmeter::command {

// What the inputs must share with the first. Channels in another order are put into its order.
enum class Match : std::uint8_t { nothing, channels, bins_and_channels };

// What a command needs of its inputs.
struct Needs {
  Wanted wanted = Wanted::erpsets;
  io::Detail detail = io::Detail::waveforms;
  bool is_group = false;  // each counts as a person
  Match match = Match::nothing;
  bool ignore_labels = false;
  bool offers_overwrite = false;
};

inline const Erpset& description_of(const Erpset& erpset) { return erpset; }
inline const Erpset& description_of(const engine::StoredErpset& stored) { return stored.erpset; }
inline const Erpset& description_of(const engine::Dataset& dataset) { return dataset.description; }

class AcrossFiles {
 public:
  // Refuses a group that has one file twice.
  AcrossFiles(const Roster& roster, Needs needs, bool has_equations, const Caller& caller);

  void set_first(const Erpset& first);

  // Passes on the file's own warnings too. Any thread may call it.
  template <class Input>
  void admit(Input& input, Warnings& warnings) const {
    warnings.about_file = description_of(input).warnings;
    if (needs_.match == Match::nothing) return compare_numbering(description_of(input), warnings);
    if constexpr (std::is_convertible_v<Input&, engine::ErpsetView>) engine::validate(input);
    engine::conform_channels(input, first_, needs_.ignore_labels, warnings.about_file);
    if (needs_.match == Match::bins_and_channels)
      engine::check_bins(description_of(input), first_, needs_.ignore_labels);
  }

  // For a group that is averaged, once all are read.
  void require_several(std::size_t inputs) const;

 private:
  void compare_numbering(const Erpset& erpset, Warnings& warnings) const;

  Needs needs_;
  bool has_equations_;
  Erpset first_;  // only what is compared
};

}  // namespace erpmeter::command
