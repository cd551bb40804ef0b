// One person's epochs, before they are averaged.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// What its time-locking events, and artifact detection, say about an epoch.
struct Epoch {
  std::vector<int> bins;  // ERPLAB's, from 1
  std::vector<std::string> event_types;
  unsigned artifact_flags = 0;
  bool is_marked = false;   // for rejection
  bool is_invalid = false;  // it has a boundary, or is disabled
  std::size_t file = 0;     // among those that were pooled
};

struct Dataset {
  Erpset description;  // without samples; it has bins if ERPLAB assigned them
  std::vector<Epoch> epochs;
  // Writes an epoch as [channel][sample]. Any thread may call it.
  std::function<void(std::size_t epoch, double* waveforms)> load;

  [[nodiscard]] std::size_t epoch_size() const {
    return description.channels.size() * description.axis.times_ms.size();
  }
};

// Refuses a dataset whose waveforms differ in kind from those of `first`, and gives it that one's
// order of channels.
void conform_channels(Dataset& dataset, const Erpset& first, bool ignore_labels,
                      std::vector<std::string>& warnings);

// The epochs of all, in order. They must conform.
Dataset pooled(std::vector<Dataset> datasets);

}  // namespace erpmeter::engine
