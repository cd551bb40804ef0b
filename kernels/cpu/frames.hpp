// The kernels of continuous signals. A frame is one sample of each channel, in float32, and here a
// lane is a channel. Each kernel gives the same bits on every back end.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/lanes/artifacts.hpp"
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

// Of each channel. The sum is not finite unless all of its samples are.
struct FrameSummary {
  double* lowest;
  double* highest;
  double* sums;
  double* squares;
};

// What ICA needs to know of its sources y, summed over frames. As ln cosh y is |y| + ln r with
// r = (1 + exp(-2|y|)) / 2, one logarithm of a product serves hundreds of frames.
struct SourceSums {
  static constexpr std::size_t most_frames = 64;  // at a time; their product of r fits a float
  static constexpr int rows_together = 4;

  double* sizes;           // |y|
  double* rests;           // the product of r
  double* tanh_squares;    // tanh² y
  double* tanh_products;   // [j][i]: tanh y_i × y_j
  double* slope_products;  // [j][i]: (1 - tanh² y_i) × y_j²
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

  void (*summarize)(const float* frames, std::size_t count, std::size_t channels,
                    const FrameSummary& summary);

  // Gives each channel of an epoch its score, and the first sample of its worst stretch. Scratch
  // memory needs ArtifactScan::rows() rows.
  void (*scan)(const lanes::ArtifactScan& scan, const float* epoch, std::size_t channels,
               double* scores, double* firsts, double* scratch);

  // Adds to the sums, for the sources that weights [input][source] make of frames with `size`
  // values. That is a multiple of Kernels::width, and both it and `count` are multiples of
  // rows_together. Scratch memory needs (2 × count + size) × size floats.
  void (*unmix)(const float* weights, const float* frames, std::size_t count, std::size_t size,
                const SourceSums& sums, float* scratch);

  // To [channel][sample].
  void (*transpose)(const float* frames, std::size_t count, std::size_t channels,
                    double* waveforms);
};

}  // namespace erpmeter::cpu
