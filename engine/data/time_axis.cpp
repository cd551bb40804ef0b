#include "engine/data/time_axis.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace erpmeter::engine {

void validate(const TimeAxis& axis) {
  const std::vector<double>& times = axis.times_ms;
  if (times.empty())
    refuse_data("there are no samples to measure; use an ERPset with averaged data");
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!std::isfinite(times[i]) || (i > 0 && times[i] <= times[i - 1])) {
      refuse_data("the time of sample {} is {} ms; times must be numbers that increase", i + 1,
                  times[i]);
    }
  }
  if (!(axis.rate_hz > 0) || !std::isfinite(axis.rate_hz) || !std::isfinite(axis.start_ms)) {
    refuse_data("the sampling rate is {} Hz from {} ms; it must be a positive number", axis.rate_hz,
                axis.start_ms);
  }
}

TimeAxis regular_axis(double first_sample, std::size_t samples, double rate_hz) {
  TimeAxis axis{std::vector<double>(samples), rate_hz, first_sample * 1000 / rate_hz};
  for (std::size_t i = 0; i < samples; ++i) {
    axis.times_ms[i] = (first_sample + static_cast<double>(i)) * 1000 / rate_hz;
  }
  return axis;
}

}  // namespace erpmeter::engine

namespace erpmeter {

TimeAxis TimeAxis::from_times(std::span<const double> times_ms) {
  // Times stored as float32 are this far from their grid, in samples, some 10 s from zero.
  constexpr double sample_tolerance = 1e-3;
  constexpr double rate_tolerance = 1e-6;
  if (times_ms.size() < 2)
    refuse_data("{} cannot give a rate; give at least two", counted(times_ms.size(), "time"));

  const double step_ms =
      (times_ms.back() - times_ms.front()) / static_cast<double>(times_ms.size() - 1);
  TimeAxis axis{{times_ms.begin(), times_ms.end()}, 1000 / step_ms, times_ms.front()};
  engine::validate(axis);
  for (std::size_t i = 0; i < times_ms.size(); ++i) {
    const double even_ms = times_ms.front() + static_cast<double>(i) * step_ms;
    if (std::abs(times_ms[i] - even_ms) > sample_tolerance * step_ms) {
      refuse_data("the time of sample {} is {} ms, not {}; times must be evenly spaced", i + 1,
                  times_ms[i], even_ms);
    }
  }

  const double whole_rate = std::round(axis.rate_hz);
  if (std::abs(axis.rate_hz - whole_rate) > rate_tolerance * whole_rate) return axis;
  axis.rate_hz = whole_rate;
  const double first_sample = times_ms.front() * whole_rate / 1000;
  if (std::abs(first_sample - std::round(first_sample)) > sample_tolerance) return axis;
  return engine::regular_axis(std::round(first_sample), times_ms.size(), whole_rate);
}

}  // namespace erpmeter
