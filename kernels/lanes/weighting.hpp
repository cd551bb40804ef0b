// Resampled waveforms as weighted sums of the inputs. A lane is a draw.
//
// The spline and the averages are linear, so they are computed once for each input rather than for
// each draw. What gets summed are an input's "features": the rows of scratch memory that steps
// read.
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

// `scratch` needs Layout::linear_rows.
ERPMETER_LANE void extract_features(const Plan& plan, const double* waveform, Rows<double> scratch,
                                    double* features) {
  run_linear_stage(plan, SingleEpoch<const double*>{waveform}, scratch, NoPace());
  for (int f = 0; f < plan.feature_count; ++f)
    features[f] = scratch[plan.indices[plan.feature_rows + f]];
}

// A "series" is one set of inputs, such as a channel. Each draw makes one or two waveforms of it,
// the "sides": side s is offsets[s] + factor of s × the weighted sum.
struct Mixture {
  int series = 0;
  int inputs = 0;
  int padded_features = 0;
  const double* features = nullptr;  // [series][input][feature]
  int sides = 1;
  const double* offsets = nullptr;  // [series][side][feature]
  double first_factor = 1;
  double second_factor = 0;
};

// Leaves the tile as the linear stage would have, had it been given that side's waveform.
template <class V>
ERPMETER_LANE void place_side(const Plan& plan, const Mixture& mixture, int series, int side,
                              Rows<V> sums, Rows<V> tile) {
  const int* rows = plan.indices + plan.feature_rows;
  const std::ptrdiff_t stride = mixture.padded_features;
  const double* offsets = mixture.offsets + (series * stride * mixture.sides) + side * stride;
  const V factor(side == 0 ? mixture.first_factor : mixture.second_factor);
  const int count = plan.feature_count;
  for (int f = 0; f < count; ++f) tile[rows[f]] = factor * sums[f] + V(offsets[f]);
}

}  // namespace erpmeter::lanes
