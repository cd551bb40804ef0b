// One person on the quality page, as JSON. web/quality/types.d.ts has its form.
#pragma once

#include <string>

#include "engine/continuous/eeg.hpp"

namespace erpmeter::report {

struct QualityEntry {
  std::string summary{};  // counts, which the page always has
  std::string details{};  // scores, waveforms and maps, which it has while there is room
  double percent_rejected = 0;
};

// `eeg` is null if the person was done in an earlier run, of which only the ERPset is left.
QualityEntry quality_entry(const Erpset& erpset, const std::string& exclusion,
                           const Warnings& warnings, const engine::Eeg* eeg);

}  // namespace erpmeter::report
