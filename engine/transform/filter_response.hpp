// What a transform's filters do, all together and in both passes. The stages are those that
// design_filters() gives for it.
#pragma once

#include <optional>
#include <vector>

#include "engine/run/executor.hpp"
#include "engine/transform/filter_design.hpp"

namespace erpmeter::engine {

// One slope of one filter, from what it passes to what it stops.
struct FilterSlope {
  enum class Kind : std::uint8_t { highpass, lowpass, below_notch, above_notch };

  Kind kind;
  std::optional<double> half_amplitude_hz;  // an FIR filter may never fall so far
  std::optional<double> half_power_hz;
};

// The high-pass comes first, and a notch has two.
std::vector<FilterSlope> slopes_of(const Transform& transform,
                                   const std::vector<FilterStage>& stages, double rate_hz);

double gain_at(const std::vector<FilterStage>& stages, double hz, double rate_hz);

// The impulse is at the middle sample, and the response has died away by either end.
std::vector<double> impulse_response(const Executor& executor, const Transform& transform,
                                     const std::vector<FilterStage>& stages, double rate_hz);

void run_stage(const Executor& executor, const FilterStage& stage,
               const std::vector<double*>& waveforms, std::size_t length);

}  // namespace erpmeter::engine
