// A simulated oddball study whose true latencies are known.
#pragma once

#include <cstdint>
#include <filesystem>

#include "erpmeter/erpset.hpp"
#include "erpmeter/execution.hpp"

namespace erpmeter {

// The size of the study, and its noise and effect.
struct Simulation {
  int files = 20;  // one for each person
  int bins = 2;
  int channels = 32;
  int samples = 256;
  double rate_hz = 256;
  double prestimulus_ms = 200;
  int events = 200;       // trials per person, shared among the bins
  double noise_uv = 12;   // the SD of a single trial
  double effect_ms = 30;  // how much later the P3 is in each bin than in the one before
  std::uint64_t seed = 1;
};

// The ERPset of one person, counted from 0. It depends on the seed, but not on `files`. A study
// that cannot be made throws UsageError.
Erpset simulate_erpset(const Simulation& simulation, int person);

// Writes S1.erp, S2.erp... and truth.csv into a folder, which it makes if need be. Without
// `overwrite`, it throws DataError if any of them exists.
void write_simulation(const Simulation& simulation, const std::filesystem::path& folder,
                      bool overwrite = false, const Execution& execution = {});

}  // namespace erpmeter
