// An artifact is recorded twice: as EEGLAB's mark on the epoch, which rejects it, and as ERPLAB's
// flags on its event, which say why.
#pragma once

#include <array>

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// Of flags that count from 1.
unsigned bits_of_flags(const std::vector<double>& flags);

void reset_artifacts(const ResetArtifacts& step, Eeg& eeg);
void sync_artifacts(SyncDirection direction, Eeg& eeg);

// A row of ERPLAB's summary.
struct ArtifactCounts {
  std::size_t accepted = 0;
  std::size_t rejected = 0;
  std::array<std::size_t, 8> flagged{};

  void add(bool is_rejected, unsigned flags);
};

// Of each bin. The epochs are those of the dataset, once they have bins.
std::vector<ArtifactCounts> count_artifacts(const Dataset& dataset, const Epoching& epoching,
                                            Texts& warnings);

}  // namespace erpmeter::engine
