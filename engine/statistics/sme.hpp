// Bootstrapped SMEs of one file, and their RMS over files.
#pragma once

#include <string>
#include <vector>

#include "engine/epochs/binning.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/statistics/histogram.hpp"
#include "erpmeter/epochs.hpp"

namespace erpmeter::engine {

struct SmeCell {
  SmeResult result;
  int bin = 0;              // its number, as scored
  std::size_t channel = 0;  // its place among the scored ones
  Histogram draws;
};

struct BootstrappedFile {
  Measurement average;
  std::vector<SmeCell> cells;  // by request, bin and channel
};

struct Bootstrapping {
  const Bootstrap& options;
  bool keeps_draws;
  bool shares_draws;  // among the ranks of a cluster job
};

BootstrappedFile bootstrap_file(const Executor& executor, const Scorer& scorer,
                                const BinnedEpochs& epochs, const Bootstrapping& bootstrap,
                                Warnings& warnings);

// Fills in each result's RMS, and returns a sentence for each. `names` are the requests'.
std::vector<std::string> add_rms(std::vector<SmeResult>& results,
                                 const std::vector<std::string>& names);

std::string sentence_of(const SmeResult& result, const std::vector<std::string>& names);

}  // namespace erpmeter::engine
