// Resampled waveforms as weighted sums of the inputs. A lane is a draw.
//
// The spline and the averages are linear, so they are computed once for each input rather than for
// each draw. What gets summed are an input's "features": the samples of its traces, and the rows of
// scratch memory that steps read. For a linear measure those are only its averages, which is to say
// its score. Baselines are subtracted after summing, so that sums of whole numbers keep their ties.
#pragma once

#include <cstddef>

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/linear_stage.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::lanes {

// Features are padded with zeros to a multiple of this, the smallest block of sums.
inline constexpr int feature_padding = 4;

ERPMETER_LANE int padded_feature_count(const Plan& plan) {
  return (plan.feature_count + feature_padding - 1) / feature_padding * feature_padding;
}

// `scratch` needs the rows before Layout::trace.
ERPMETER_LANE void extract_features(const Plan& plan, const double* waveform, Rows<double> scratch,
                                    double* features) {
  const SingleEpoch<const double*> epoch{waveform};
  run_linear_stage(plan, epoch, scratch, NoPace());
  for (const Step* step = plan.steps; step < plan.steps + plan.step_count; ++step) {
    const Trace& trace = step->trace;
    if (!step->builds_trace || trace.offsets != none) continue;
    const int mean = step->fusion.mean;
    if (mean != none)
      scratch[plan.layout.averages + mean] = average_of<double>(plan, plan.averages[mean], epoch);
    for (int point = 0; point < trace.length; ++point)
      features[trace.first_feature + point] = waveform[trace.samples.first + point];
  }
  const int* rows = plan.indices + plan.feature_rows;
  for (int f = plan.row_features.first; f <= plan.row_features.last; ++f)
    features[f] = scratch[*rows++];
}

// A "series" is one set of inputs, such as a channel. Each draw makes one or two waveforms of it,
// the "sides": side s is the factor of s × (the weighted sum + offsets[s]).
struct Mixture {
  int series = 0;
  int inputs = 0;
  int padded_features = 0;
  const double* features = nullptr;  // [series][input][feature]
  int sides = 1;
  const double* offsets = nullptr;  // [series][side][feature]
  double first_factor = 1;
  double second_factor = 0;

  [[nodiscard]] ERPMETER_LANE Mixture part(int first_series, int count) const {
    const std::ptrdiff_t before = std::ptrdiff_t{first_series} * padded_features;
    Mixture some = *this;
    some.series = count;
    some.features += before * inputs;
    some.offsets += before * sides;
    return some;
  }
};

// Turns the weighted sums of features into one side's. A trace's sign joins the factor and level.
template <class V>
struct Mixing {
  static constexpr bool sees_samples = false;
  V level;
  const double* offsets;
  double factor;

  ERPMETER_LANE V operator()(int feature, V sum) const {
    return (sum + V(offsets[feature])) * V(factor) - level;
  }
};

}  // namespace erpmeter::lanes
