// FIR filters and resampling. Both compute a range only when it is loaded.
#pragma once

#include <vector>

#include "engine/continuous/signal/signal.hpp"

namespace erpmeter::engine {

// Once forward and once backward, over each segment that has more than `too_short` samples.
Signal fir_filtered(const Executor& executor, const Signal& signal, const Segments& segments,
                    const std::vector<double>& taps, std::size_t too_short);

// The new rate over the old, in lowest terms.
struct RateRatio {
  int up = 1;
  int down = 1;

  // It refuses rates that are no simple fraction of each other.
  static RateRatio between(double old_hz, double new_hz);
  // Where the segments lie at the new rate.
  [[nodiscard]] Segments resampled(const Segments& segments) const;
};

// As EEGLAB's pop_resample does with MATLAB's resample.
Signal resampled(const Executor& executor, const Signal& signal, const Segments& segments,
                 double rate_hz);

}  // namespace erpmeter::engine
