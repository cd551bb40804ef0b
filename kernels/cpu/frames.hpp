// The kernels of continuous signals. A frame is one sample of each channel, in float32, and here a
// lane is a channel. Each kernel gives the same bits on every back end.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/lanes/filter.hpp"

namespace erpmeter::cpu {

// An FIR filter between a rise in rate by `up` and a fall by `down`. An output at position p is the
// sum of input frames from p / up on, each times a tap of phase p % up.
struct Polyphase {
  static constexpr int outputs_together = 4;

  int up = 1;
  int down = 1;
  int taps_per_phase = 0;
  int margin = 0;                // zeros around each phase: the frames between so many outputs
  const float* taps = nullptr;   // [phase][margin + taps_per_phase + margin]
  const double* sums = nullptr;  // of each phase
};

// Each output channel is its offset plus a weighted sum of input channels. Outputs are in groups of
// Kernels::width, and a group has a term for each input that any of its members uses.
struct Mixing {
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  const int* group_ends = nullptr;  // among the terms
  const int* sources = nullptr;     // [term]
  const double* weights = nullptr;  // [term][width]
  const double* offsets = nullptr;  // [group][width]
};

inline constexpr int most_sections = 16;

// Those that return a bool say whether all that they read was finite.
struct FrameKernels {
  // Writes `count` frames from position `phase` on. Scratch memory needs 2 × Kernels::width floats
  // for each input frame.
  bool (*convolve)(const Polyphase& filter, int phase, const float* input, std::size_t input_count,
                   float* output, std::size_t count, std::size_t channels, float* scratch);

  // Runs a filter's sections over the frames, and moves `states` on, which are
  // [section][band, low][channel]. Unless it `writes`, the frames stay as they are.
  void (*recurse)(const lanes::Filter& filter, bool is_backward, bool writes, double* states,
                  float* frames, std::size_t count, std::size_t channels);

  // Scratch memory needs a double for each input.
  bool (*mix)(const Mixing& mixing, const float* input, float* output, std::size_t count,
              double* scratch);

  // Takes the weighted sum of each frame from those channels whose share is 1, and not 0.
  bool (*rereference)(const double* weights, const double* shares, float* frames, std::size_t count,
                      std::size_t channels);

  void (*add_up)(const float* frames, std::size_t count, std::size_t channels, double* sums);
  void (*subtract)(const double* levels, float* frames, std::size_t count, std::size_t channels);

  // The highest is NaN for a channel with a sample that is not finite.
  void (*extremes)(const float* frames, std::size_t count, std::size_t channels, double* lowest,
                   double* highest);

  // To [channel][sample].
  void (*transpose)(const float* frames, std::size_t count, std::size_t channels,
                    double* waveforms);
};

}  // namespace erpmeter::cpu
