// What each CPU back end offers.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/cpu/coded_weights.hpp"
#include "kernels/cpu/frames.hpp"
#include "kernels/lanes/batch.hpp"
#include "kernels/lanes/filter.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/points.hpp"
#include "kernels/lanes/weighting.hpp"

namespace erpmeter::cpu {

// One instruction set's entry points. Each runs on the calling thread. Scratch memory is in rows of
// `width` doubles, and aligned to 64 bytes.
struct Kernels {
  const char* name;
  int width;  // waveforms in a tile

  // Measures waveforms `first` up to, but not including, `end`. Scratch memory needs Layout::rows.
  void (*measure)(const lanes::Plan& plan, const lanes::Waveforms& waveforms, std::size_t first,
                  std::size_t end, const lanes::Results& results, double* scratch);

  // The same for the leave-one-out averages of double waveforms. Scratch memory needs
  // jackknife_rows().
  void (*jackknife)(const lanes::Plan& plan, const lanes::Waveforms& waveforms,
                    const lanes::LeaveOneOut& pools, std::size_t first, std::size_t end,
                    const lanes::Results& results, double* scratch);

  // Measures whole tiles of draws, into results that are [measure][series][side][draw]. Scratch
  // memory needs resampling_rows().
  void (*resample)(const lanes::Plan& plan, const lanes::Mixture& mixture,
                   const CodedWeights& weights, const lanes::Results& results, double* scratch);

  // Takes the weights of each of the test's terms. The maps' statistics must be aligned as
  // scratch memory is, and that needs point_doubles().
  void (*map_points)(const lanes::PointTest& test, const lanes::Mixture& mixture,
                     const CodedWeights* weights, const lanes::PointMaps& maps, double* scratch);

  // Filters waveforms in place. Scratch memory needs a row for each sample and its padding.
  void (*filter)(const lanes::Filter& filter, double* const* waveforms, std::size_t count,
                 int samples, double* scratch);

  // The low half of the XXH3 hash of each block.
  void (*checksums)(const std::byte* blocks, std::size_t block_bytes, std::size_t count,
                    std::uint32_t* sums);

  FrameKernels frames;
};

static constexpr std::size_t jackknife_rows(const lanes::Plan& plan) {
  return plan.layout.rows + plan.samples;
}

static constexpr int in_whole_strips(int features) {
  return (features + strip_features - 1) / strip_features * strip_features;
}

static constexpr std::size_t resampling_rows(const lanes::Plan& plan, const lanes::Mixture& mixture,
                                             std::size_t tiles) {
  return plan.layout.rows + (tiles + 1) * in_whole_strips(mixture.padded_features);
}

static constexpr std::size_t point_doubles(std::size_t draws) { return 4 * draws * strip_features; }

// Each is defined only in builds for its architecture. Reach them through dispatch.hpp.
extern const Kernels scalar_kernels;
extern const Kernels sse2_kernels;
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;
extern const Kernels neon_kernels;

}  // namespace erpmeter::cpu
