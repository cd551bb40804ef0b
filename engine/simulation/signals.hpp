// The signals that add up to a simulated recording. None has a state, so a sample has the same
// value in whatever range it is asked for.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/simulation/random_stream.hpp"

namespace erpmeter::engine {

// The samples from `first` to before `end`, as [sample][channel].
struct FrameRange {
  std::size_t first;
  std::size_t end;
  std::size_t channels;
  float* values;

  [[nodiscard]] std::span<float> frame(std::size_t sample) const {
    return {values + (sample - first) * channels, channels};
  }
};

// Gaussian pulses of one width and one distribution over the channels: a component, or blinks.
struct PulseTrain {
  struct Pulse {
    double peak_sample;
    double amplitude_uv;
  };

  double sd_samples;
  std::vector<float> shares{};  // for each channel
  std::vector<Pulse> pulses{};  // in the order of their peaks

  void add_to(const FrameRange& range) const;
};

// A quadratic B-spline on random knots, which are independent between channels. Its power lies
// below half the rate of the knots.
struct SmoothNoise {
  RandomStream random;
  double samples_per_knot;
  double sd_uv;

  void add_to(const FrameRange& range) const;
};

// The same in every channel.
struct Hum {
  double cycles_per_sample;
  double amplitude_uv;

  void add_to(const FrameRange& range) const;
};

}  // namespace erpmeter::engine
