// One person's epochs, before they are averaged.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "engine/data/conform.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// What its time-locking events, and artifact detection, say about an epoch.
struct Epoch {
  // How many types of event are within a sample of 0 ms.
  enum class Locking : std::uint8_t { one, none, several };

  std::vector<int> bins;  // ERPLAB's, from 1
  std::vector<std::string> event_types;
  unsigned artifact_flags = 0;
  bool is_marked = false;   // for rejection
  bool is_invalid = false;  // it has a boundary, or is disabled
  std::size_t file = 0;     // among those that were pooled
  Locking locking = Locking::one;
};

// What one rt suffix of a bin descriptor captured.
struct ReactionTimes {
  std::string name;
  int bin = 0;
  std::map<std::size_t, double> ms_of_epoch{};
};

struct Dataset {
  Erpset description;  // without samples; it has bins if ERPLAB assigned them
  std::vector<Epoch> epochs;
  // Writes an epoch as [channel][sample]. Any thread may call it.
  std::function<void(std::size_t epoch, double* waveforms)> load;

  // The conditions that MNE's event_id names, in its order. Some may have no epoch.
  std::vector<std::string> declared_types{};
  std::vector<ReactionTimes> reactions{};
  std::vector<std::string> caveats{};  // warnings that hold for every dataset like it
  std::string exclusion{};             // why a pipeline leaves this person out, if it does

  [[nodiscard]] std::size_t epoch_size() const {
    return description.channels.size() * description.axis.times_ms.size();
  }
};

void reorder(Dataset& dataset, const Orders& orders);

// Such as "2 epochs (7, 31)", for those of which it holds. Empty if there are none.
std::string epochs_where(const std::vector<Epoch>& epochs, bool (*holds)(const Epoch&));

// The epochs of all, in order. They must conform.
Dataset pooled(std::vector<Dataset> datasets);

}  // namespace erpmeter::engine
