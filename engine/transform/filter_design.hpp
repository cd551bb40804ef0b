// ERPLAB's Butterworth and FIR designs, and the notch.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "erpmeter/transform.hpp"
#include "kernels/lanes/filter.hpp"

namespace erpmeter::engine {

// Owns the arrays that a lanes::Filter points to.
struct DesignedFilter {
  std::vector<lanes::Section> sections{};
  std::vector<double> taps{};
  int order = 0;  // of one pass
  bool is_highpass = false;

  [[nodiscard]] lanes::Filter view() const;
};

struct FilterStage {
  DesignedFilter filter;
  std::size_t too_short = 0;  // it needs more samples than this
  // A band is stopped by the sum of a low-pass and this high-pass.
  std::optional<DesignedFilter> added{};
};

// To be applied one after another. Refuses a frequency that the rate does not have.
std::vector<FilterStage> design_filters(const Transform& transform, double rate_hz,
                                        std::vector<std::string>& warnings);

// The same for an epoch, which it also refuses if that is too short.
std::vector<FilterStage> design_filters(const Transform& transform, const TimeAxis& axis,
                                        std::vector<std::string>& warnings);

// The FIR filter of 14 taps that ERPLAB's tests for artifacts offer, for epochs of so many samples.
DesignedFilter design_detectors_lowpass(double cutoff_hz, double rate_hz, std::size_t samples,
                                        std::vector<std::string>& warnings);

// Of a Butterworth filter whose amplitude is halved at the cutoff.
double half_power_hz(double cutoff_hz, int order, double rate_hz, bool is_highpass);

// Of the narrow notch, between the frequencies at which it has that gain.
double notch_width_hz(double rate_hz, double gain);

// Of both passes.
double gain_at(const FilterStage& stage, double hz, double rate_hz);

// Where that first falls to `gain`, on the way from one frequency to the other. Nothing if it does
// not.
std::optional<double> frequency_of_gain(const FilterStage& stage, double rate_hz, double gain,
                                        double from_hz, double to_hz);

// Where a stopped band is deepest.
double middle_hz(const Notch& band, double rate_hz);

}  // namespace erpmeter::engine
