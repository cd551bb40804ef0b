#include "engine/simulation/signals.hpp"

#include <algorithm>
#include <array>

#include "engine/simulation/oddball.hpp"

namespace erpmeter::engine {
namespace {

// As [knot][channel], with a variance of 1. They are uniform, which is quick: a sample of EEG is
// the sum of so many that it is nearly normal.
std::vector<float> draw_knots(const RandomStream& random, std::size_t first, std::size_t count,
                              std::size_t channels) {
  constexpr std::size_t values_per_draw = 8;   // of 16 bits
  constexpr std::size_t draws_per_knot = 256;  // enough for the most channels
  constexpr float middle = 32767.5F;
  constexpr float scale = std::numbers::sqrt3_v<float> / 32768;
  std::vector<float> knots(count * channels);
  for (std::size_t knot = 0; knot < count; ++knot) {
    for (std::size_t channel = 0; channel < channels; channel += values_per_draw) {
      const auto bits = random.bits_at((first + knot) * draws_per_knot + channel / values_per_draw);
      for (std::size_t i = 0; i < std::min(values_per_draw, channels - channel); ++i) {
        const auto drawn = static_cast<std::uint16_t>(bits[i / 4] >> (i % 4 * 16));
        knots[knot * channels + channel + i] = (static_cast<float>(drawn) - middle) * scale;
      }
    }
  }
  return knots;
}

// Scaled so that the SD is the same on a knot and between two.
std::array<float, 3> knot_weights(double fraction, double sd_uv) {
  const double before = (1 - fraction) * (1 - fraction) / 2;
  const double after = fraction * fraction / 2;
  const double nearest = 1 - before - after;
  const double scale = sd_uv / std::sqrt(before * before + nearest * nearest + after * after);
  return {static_cast<float>(before * scale), static_cast<float>(nearest * scale),
          static_cast<float>(after * scale)};
}

}  // namespace

void PulseTrain::add_to(const FrameRange& range) const {
  // Further out, a pulse is below the precision of a float that holds its peak.
  const double reach = 6 * sd_samples;
  const auto first = static_cast<double>(range.first);
  const auto last = static_cast<double>(range.end - 1);
  const auto end_of = [reach](const Pulse& pulse) { return pulse.peak_sample + reach; };
  for (auto pulse = std::ranges::lower_bound(pulses, first, {}, end_of);
       pulse != pulses.end() && pulse->peak_sample - reach <= last; ++pulse) {
    const auto from =
        static_cast<std::size_t>(std::ceil(std::max(first, pulse->peak_sample - reach)));
    const auto to = static_cast<std::size_t>(std::min(last, end_of(*pulse)));
    for (std::size_t sample = from; sample <= to; ++sample) {
      const auto height = static_cast<float>(
          pulse->amplitude_uv *
          gaussian(static_cast<double>(sample) - pulse->peak_sample, sd_samples));
      const std::span frame = range.frame(sample);
      for (std::size_t channel = 0; channel < frame.size(); ++channel)
        frame[channel] += height * shares[channel];
    }
  }
}

void SmoothNoise::add_to(const FrameRange& range) const {
  const auto place_of = [&](std::size_t sample) {
    return static_cast<double>(sample) / samples_per_knot;
  };
  const auto first_knot = static_cast<std::size_t>(place_of(range.first));
  const auto last_knot = static_cast<std::size_t>(place_of(range.end - 1)) + 2;
  const std::size_t channels = range.channels;
  const std::vector<float> knots =
      draw_knots(random, first_knot, last_knot - first_knot + 1, channels);
  for (std::size_t sample = range.first; sample < range.end; ++sample) {
    const double place = place_of(sample);
    const auto knot = static_cast<std::size_t>(place);
    const std::array weights = knot_weights(place - static_cast<double>(knot), sd_uv);
    const float* rows = &knots[(knot - first_knot) * channels];
    const std::span frame = range.frame(sample);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      frame[channel] += weights[0] * rows[channel] + weights[1] * rows[channels + channel] +
                        weights[2] * rows[2 * channels + channel];
    }
  }
}

void Hum::add_to(const FrameRange& range) const {
  for (std::size_t sample = range.first; sample < range.end; ++sample) {
    const double cycles = static_cast<double>(sample) * cycles_per_sample;
    const auto height = static_cast<float>(
        amplitude_uv * std::sin(2 * std::numbers::pi * (cycles - std::floor(cycles))));
    for (float& value : range.frame(sample)) value += height;
  }
}

}  // namespace erpmeter::engine
