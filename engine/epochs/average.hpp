// Averaging epochs, and ERPLAB's measures of data quality.
#pragma once

#include <vector>

#include "engine/epochs/binning.hpp"
#include "engine/run/executor.hpp"
#include "erpmeter/epochs.hpp"

namespace erpmeter::engine {

// It is shown each kept epoch of each bin, which spares others from loading them again.
using EpochViewer = std::function<void(std::size_t bin, const double* waveforms)>;

Erpset average(const BinnedEpochs& epochs, const EpochViewer& see = {});

// The SEM of each sample. For pooled files it is, as in ERPLAB, the spread of their averages.
Buffer<double> standard_errors_of(const BinnedEpochs& epochs, const Erpset& average,
                                  bool is_corrected);

// ERPLAB's factor for the bias of an SD of this many values.
double bias_correction(std::size_t count);

// With those, and the other measures of data quality, as ERPLAB stores them.
Erpset average_with_quality(const BinnedEpochs& epochs, const Averaging& averaging,
                            const Executor& executor, std::vector<std::string>& warnings);

std::vector<QualityExample> asme_range_of(const Erpset& erpset);

}  // namespace erpmeter::engine
