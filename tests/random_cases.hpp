// Seeded plans and waveforms for property tests.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <vector>

#include "engine/request/measure_catalog.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::testing {

class RandomCases {
 public:
  explicit RandomCases(unsigned seed) : engine_(seed) {}

  int between(int least, int most) { return std::uniform_int_distribution(least, most)(engine_); }
  double uniform(double least, double most) {
    return std::uniform_real_distribution(least, most)(engine_);
  }

  TimeAxis axis() {
    const int samples = between(0, 3) == 0 ? between(4, 12) : between(13, 90);
    const double rate_hz = between(0, 1) == 0 ? 250 : 256;
    const int first = -between(0, samples / 2);
    TimeAxis result{{}, rate_hz, first * 1000 / rate_hz};
    for (int i = 0; i < samples; ++i) result.times_ms.push_back((first + i) * 1000 / rate_hz);
    return result;
  }

  // They share windows often, so that the sharing of work between measures is exercised.
  std::vector<Measure> measures(const TimeAxis& axis) {
    std::vector<Measure> list{measure(axis, nullptr)};
    for (int extra = between(0, 7); extra > 0; --extra) {
      list.push_back(measure(axis, between(0, 3) > 0 ? &list.back() : nullptr));
    }
    return list;
  }

  // Any of those that the fast paths know, on one window.
  std::vector<Measure> usual_measures(const TimeAxis& axis) {
    using enum MeasureKind;
    constexpr std::array kinds{
        mean, area, peak_amplitude, peak_latency, fractional_area_latency, fractional_peak_latency};
    Measure shared = measure(axis, nullptr);
    while (!shared.window.end_ms || shared.convention == Convention::merp)
      shared = measure(axis, nullptr);
    const int interp = between(3, 12);
    std::vector<Measure> list;
    for (int count = between(1, 6); count > 0; --count) {
      Measure& one = list.emplace_back(Measure{.kind = kinds.at(between(0, 5)),
                                               .window = shared.window,
                                               .baseline = shared.baseline,
                                               .interp = shared.interp == 1 ? 1 : interp,
                                               .convention = shared.convention});
      choose_options(one, axis.times_ms);
    }
    return list;
  }

  // Smooth, noisy, stepped (for ties), flat, or with missing data.
  std::vector<double> waveforms(std::size_t count, std::size_t samples) {
    std::vector<double> data;
    for (std::size_t waveform = 0; waveform < count; ++waveform) {
      const int kind = between(0, 9);
      double level = uniform(-3, 3);
      for (std::size_t i = 0; i < samples; ++i) {
        if (kind != 0) level = (kind < 5 ? 0.9 : 0) * level + uniform(-2, 2);
        data.push_back(kind >= 7 ? std::round(level) : level);
      }
      if (kind == 1) {
        const double missing =
            between(0, 1) == 0 ? std::nan("") : -std::numeric_limits<double>::infinity();
        data[data.size() - between(1, static_cast<int>(samples))] = missing;
      }
    }
    return data;
  }

  // Without ties or missing data, so that rounding cannot decide a score.
  std::vector<double> smooth_waveforms(std::size_t count, std::size_t samples) {
    std::vector<double> data(count * samples);
    double level = 0;
    for (double& sample : data) sample = level = 0.8 * level + uniform(-2, 2);
    return data;
  }

 private:
  template <class Enum>
  Enum pick(Enum last) {
    return static_cast<Enum>(between(0, static_cast<int>(last)));
  }

  Measure measure(const TimeAxis& axis, const Measure* similar) {
    const std::vector<double>& times = axis.times_ms;
    const int last = static_cast<int>(times.size()) - 1;
    Measure result;
    if (similar != nullptr && similar->window.end_ms) {
      result = {.window = similar->window,
                .baseline = similar->baseline,
                .interp = similar->interp,
                .convention = similar->convention};
      // Windows that only start alike share their trace too.
      const double end_ms = times[between(0, last)];
      if (between(0, 2) == 0 && end_ms > result.window.start_ms + 4) result.window.end_ms = end_ms;
    } else {
      const int first = between(0, last - 1);
      const double off_grid_ms = between(0, 1) * uniform(0, 1.5);
      result.window = {times[first] + off_grid_ms, times[between(first + 1, last)]};
      result.baseline = {pick(Baseline::Kind::interval), times[0], uniform(times[0], times[last])};
      result.interp = between(0, 1) == 0 ? 1 : between(2, 5);
      result.convention = pick(Convention::merp);
      // Less than a sample at 0 ms would be taken for seconds.
      if (result.convention == Convention::merp || times[0] == 0)
        result.baseline.end_ms = std::max(result.baseline.end_ms, times[1]);
    }
    result.kind = pick(between(0, 1) == 0 ? MeasureKind::fractional_area_latency
                                          : MeasureKind::threshold_onset_latency);
    if ((result.kind == MeasureKind::lobe_area || engine::has_floor(result.kind)) &&
        result.convention == Convention::merp)
      result.kind = MeasureKind::area;
    choose_options(result, times);
    return result;
  }

  void choose_options(Measure& measure, const std::vector<double>& times) {
    using enum MeasureKind;
    const MeasureKind kind = measure.kind;
    const engine::MeasureFacts& facts = engine::facts_of(kind);
    if (facts.uses(engine::uses_peak)) {
      const double end_ms = measure.window.end_ms.value_or(0);
      const auto before =
          std::ranges::count_if(times, [&](double t) { return t < measure.window.start_ms - 2; });
      const auto after = std::ranges::count_if(times, [&](double t) { return t > end_ms; });
      measure.neighborhood = between(0, std::min(4, static_cast<int>(std::min(before, after))));
      measure.if_no_peak = pick(IfNoPeak::absolute);
    }
    if (facts.uses(engine::uses_polarity)) measure.polarity = pick(Polarity::negative);
    if (facts.uses(engine::uses_area)) measure.area = pick(Area::integral);
    if (facts.uses(engine::uses_fraction))
      measure.fraction = between(0, 1) == 0 ? between(0, 4) / 4.0 : uniform(0, 1);
    if (facts.uses(engine::uses_second_fraction)) measure.fraction *= 0.7;
    if (facts.uses(engine::uses_edge)) measure.edge = pick(Edge::offset);
    const bool has_floor = engine::has_floor(kind);
    if (facts.uses(engine::uses_duration))
      (has_floor ? measure.hold_ms : measure.duration_ms) = between(1, 20);
    if (facts.uses(engine::uses_factor)) measure.factor = uniform(0.1, 2);
    if (facts.uses(engine::uses_width))
      (has_floor ? measure.peak_width_ms : measure.width_ms) = between(0, 1) * between(0, 30);
    if (facts.uses(engine::uses_threshold)) measure.threshold_uv = between(0, 2);
    if (facts.uses(engine::uses_floor)) {
      measure.floor = between(0, 4) / 4.0;
      measure.takes_whole_window = between(0, 1) == 0;
    }
    if (const int room = static_cast<int>(times.size()) - 1 - measure.neighborhood;
        facts.uses(engine::uses_counter_peak) && measure.neighborhood < room &&
        between(0, 1) == 0) {
      const int first = between(measure.neighborhood, room - 1);
      measure.counter_window = {times[first], times[between(first + 1, room)]};
    }
    if (facts.uses(engine::uses_points)) measure.points = between(1, 5);
    if (kind == amplitude || (kind == lobe_area && between(0, 1) == 0))
      measure.window.end_ms.reset();
  }

  std::mt19937 engine_;
};

}  // namespace erpmeter::testing
