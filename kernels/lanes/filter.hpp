// Zero-phase filtering: once forward and once backward, over an epoch that is extended at each end.
#pragma once

#include "kernels/lanes/lane.hpp"

namespace erpmeter::lanes {

// One or two poles of a Butterworth filter, as a state-variable filter with trapezoidal
// integrators. That is the bilinear transform, but unlike a biquad's coefficients these keep their
// precision when the cutoff is a tiny share of the rate.
struct Section {
  double gain = 0;     // tan(π cutoff / rate)
  double damping = 0;  // 0 for a single pole
};

// It has sections or taps.
struct Filter {
  int padding = 0;  // samples at each end; fewer than the epoch has
  double gain_at_dc = 1;
  bool is_highpass = false;
  const Section* sections = nullptr;
  int section_count = 0;
  const double* taps = nullptr;
  int tap_count = 0;
};

// Each step takes a sample, moves the states on, and gives the filtered sample.
class SectionSteps {
 public:
  SectionSteps() = default;
  ERPMETER_LANE explicit SectionSteps(const Section& section)
      : gain_(section.gain),
        feedback_(section.damping + section.gain),
        scale_(1 / (1 + (section.damping == 0 ? gain_ : gain_ * feedback_))),
        has_one_pole_(section.damping == 0) {}

  [[nodiscard]] ERPMETER_LANE bool has_one_pole() const { return has_one_pole_; }

  template <class V>
  ERPMETER_LANE V one_pole(V sample, bool is_highpass, V& low_state) const {
    const V high = (sample - low_state) * V(scale_);
    const V low = integrate(high, low_state);
    return is_highpass ? high : low;
  }

  template <class V>
  ERPMETER_LANE V two_poles(V sample, bool is_highpass, V& band_state, V& low_state) const {
    const V high = (sample - low_state - V(feedback_) * band_state) * V(scale_);
    const V low = integrate(integrate(high, band_state), low_state);
    return is_highpass ? high : low;
  }

 private:
  template <class V>
  ERPMETER_LANE V integrate(V input, V& state) const {
    const V output = V(gain_) * input + state;
    state = V(gain_) * input + output;
    return output;
  }

  double gain_;
  double feedback_;
  double scale_;
  bool has_one_pole_;
};

template <class V>
ERPMETER_LANE void run_section(const Section& section, bool is_highpass, Rows<V> wave, int length) {
  const SectionSteps steps(section);
  V band_state(0.0);
  V low_state(0.0);
  if (steps.has_one_pole()) {
    for (int i = 0; i < length; ++i) wave[i] = steps.one_pole(wave[i], is_highpass, low_state);
  } else {
    for (int i = 0; i < length; ++i)
      wave[i] = steps.two_poles(wave[i], is_highpass, band_state, low_state);
  }
}

// From the end, so that it can work in place.
template <class V>
ERPMETER_LANE void run_taps(const Filter& filter, Rows<V> wave, int length) {
  for (int i = length - 1; i >= 0; --i) {
    V sum(0.0);
    for (int k = 0; k < filter.tap_count && k <= i; ++k)
      sum = sum + V(filter.taps[k]) * wave[i - k];
    wave[i] = sum;
  }
}

// The samples start at row Filter::padding, and as many rows follow them.
template <class V>
ERPMETER_LANE void filter_both_ways(const Filter& filter, Rows<V> wave, int samples) {
  const int first = filter.padding;
  const int last = first + samples - 1;
  const int length = samples + 2 * filter.padding;
  for (int k = 1; k <= filter.padding; ++k) {
    wave[first - k] = V(2.0) * wave[first] - wave[first + k];
    wave[last + k] = V(2.0) * wave[last] - wave[last - k];
  }
  for (int pass = 0; pass < 2; ++pass) {
    // Filtering the change from the first sample, from rest, is starting in that sample's steady
    // state.
    const V origin = wave[0];
    for (int i = 0; i < length; ++i) wave[i] = wave[i] - origin;
    for (int s = 0; s < filter.section_count; ++s)
      run_section(filter.sections[s], filter.is_highpass, wave, length);
    if (filter.tap_count > 0) run_taps(filter, wave, length);

    const V steady = origin * V(filter.gain_at_dc);
    for (int front = 0, back = length - 1; front <= back; ++front, --back) {
      const V moved = wave[front] + steady;
      wave[front] = wave[back] + steady;
      wave[back] = moved;
    }
  }
}

}  // namespace erpmeter::lanes
