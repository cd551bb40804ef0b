// Bootstrapped SMEs of one file, and their RMS over files.
#pragma once

#include <string>
#include <vector>

#include "engine/epochs/binning.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/statistics/histogram.hpp"
#include "engine/statistics/topic.hpp"
#include "erpmeter/epochs.hpp"

namespace erpmeter::engine {

// Beyond 5%, the draws that have a score no longer show how the score varies.
inline bool has_many_gaps(std::uint64_t unscored, std::uint64_t draws) {
  return unscored > draws / 20;
}

struct SmeCell {
  Topic topic;
  double trials = 0;
  double value = no_number;  // of the average of all kept epochs
  Status status = Status::ok;
  double sme = no_number;
  std::uint64_t unscored = 0;
  Histogram draws{};  // if they are kept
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

// The root mean square of one score's SMEs, over the files that have one.
struct RmsSme {
  const Topic* topic;  // in the first file
  double value = no_number;
  std::size_t files = 0;
};

struct PooledSmes {
  std::vector<RmsSme> all;
  std::vector<std::size_t> of_cell;  // file after file
};

PooledSmes pool_smes(const std::vector<std::vector<SmeCell>>& files);

}  // namespace erpmeter::engine
