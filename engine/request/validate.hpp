// The checks of a request that need no data.
#pragma once

#include <string>
#include <vector>

#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

inline constexpr int most_interp = 1000;

void validate_window(MeasureKind kind, const Window& window);
void validate(const Measure& measure);
void validate(const Transform& transform);
void validate(const Request& request);
void validate(const Plan& plan);
// For a p that decides what is significant.
void validate_alpha(std::string_view name, double p);

// Of its cutoffs and its notch.
std::vector<double> frequencies_of(const Transform& transform);

inline bool has_stop_band(const Transform& transform) {
  return transform.notch && transform.notch->upper_hz;
}
// Whether its order and design matter.
inline bool has_cutoff(const Transform& transform) {
  return transform.lowpass_hz || transform.highpass_hz || has_stop_band(transform);
}
inline bool has_filter(const Transform& transform) {
  return transform.remove_dc || transform.notch || has_cutoff(transform);
}

// As typed: "300:600".
std::string to_text(const Window& window);

}  // namespace erpmeter::engine
