// The units of voltage and the rates that files state.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::io {

// Nothing for a unit that is no voltage.
inline std::optional<double> microvolts_per(std::string_view unit) {
  const std::string key = folded(unit);
  if (key == "uv" || key == folded("µV") || key == "microv" || key == "microvolt") return 1;
  if (key == "nv") return 1e-3;
  if (key == "mv") return 1e3;
  return key == "v" ? std::optional(1e6) : std::nullopt;
}

// Nothing if the user has named none.
inline std::optional<double> assumed_microvolts(const Assumptions& assumptions) {
  const std::optional<double> scale = microvolts_per(assumptions.unit);
  if (!scale && !assumptions.unit.empty())
    refuse_usage("input-unit \"{}\" is not V, mV, uV or nV", assumptions.unit);
  return scale;
}

// A rate that comes from a rounded interval misses its whole number by a little.
inline double snapped_to_whole(double rate_hz, double relative_tolerance) {
  const double whole_hz = std::round(rate_hz);
  return std::abs(rate_hz - whole_hz) <= relative_tolerance * rate_hz ? whole_hz : rate_hz;
}

}  // namespace erpmeter::io
