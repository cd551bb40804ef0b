// The whole of every GPU kernel, in a form that the host can run too. A thread is a waveform.
//
// A `Block` has an `index`, `shared` memory of staging_doubles, and for_each_thread(work), which
// calls work(thread) for every thread of the block and then waits for them all.
//
// Scratch memory is global, as [row][thread]. So accesses coalesce, and no epoch is too long.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/lanes/batch.hpp"
#include "kernels/lanes/draws.hpp"
#include "kernels/lanes/evaluate.hpp"
#include "kernels/lanes/points.hpp"
#include "kernels/lanes/weighting.hpp"

namespace erpmeter::cuda {

inline constexpr int block_threads = 128;
inline constexpr int sums_in_registers = 8;
// Half a warp reads 128 consecutive bytes of a waveform.
inline constexpr int slab_samples = 16;
// The spare column puts the threads' rows in different banks.
inline constexpr int staging_stride = slab_samples + 1;
inline constexpr int staging_doubles = block_threads * staging_stride;

ERPMETER_LANE std::ptrdiff_t blocks_for(std::ptrdiff_t threads) {
  return (threads + block_threads - 1) / block_threads;
}

struct ThreadStore {
  [[nodiscard]] ERPMETER_LANE ThreadStore only(bool /*is_wanted*/) const { return *this; }

  template <class Cell>
  ERPMETER_LANE void operator()(double value, Cell* destination) const {
    *destination = static_cast<Cell>(value);
  }
};

ERPMETER_LANE lanes::Destination<ThreadStore> to_thread(const lanes::Results& results,
                                                        std::ptrdiff_t waveform) {
  return {results, static_cast<std::size_t>(waveform), {}};
}

using RowsEpoch = lanes::SingleEpoch<lanes::Rows<double>>;

ERPMETER_LANE double multiply_add(double a, double b, double c) {
#ifdef __CUDA_ARCH__
  return fma(a, b, c);
#else
  return a * b + c;
#endif
}

// The weighted sums of `count` features from `first`, which stay in registers while the inputs go
// by.
template <int count, class Weights>
ERPMETER_LANE void sum_features(const lanes::Mixture& mixture, int series, int first,
                                Weights weights, lanes::Rows<double> sums) {
  const std::ptrdiff_t stride = mixture.padded_features;
  const double* features = mixture.features + series * stride * mixture.inputs + first;
  double sum[count] = {};  // NOLINT(modernize-avoid-c-arrays): device code has no std::array
  for (int input = 0; input < mixture.inputs; ++input, features += stride) {
    const double weight = weights[input];
    for (int f = 0; f < count; ++f) sum[f] = multiply_add(weight, features[f], sum[f]);
  }
  for (int f = 0; f < count; ++f) sums[f] = sum[f];
}

// Measures a chunk of waveforms, or with pools their leave-one-out averages.
struct MeasureKernel {
  lanes::Plan plan;
  const double* packed = nullptr;  // [waveform][column]: only the samples that the plan reads
  const int* sample_of_column = nullptr;
  std::ptrdiff_t columns = 0;
  std::ptrdiff_t waveforms = 0;
  lanes::LeaveOneOut pools;  // its totals are packed likewise
  std::size_t first_waveform = 0;
  double* scratch = nullptr;
  lanes::Results results;

  [[nodiscard]] std::ptrdiff_t blocks() const { return blocks_for(waveforms); }

  template <class Block>
  ERPMETER_LANE void run(const Block& block) const {
    const std::ptrdiff_t first = block.index * block_threads;
    // Scratch rows are as long as the grid is wide, which keeps them aligned.
    const std::ptrdiff_t stride = blocks_for(waveforms) * block_threads;
    for (std::ptrdiff_t slab = 0; slab < columns; slab += slab_samples) {
      block.for_each_thread([&](int thread) { stage(first, slab, thread, block.shared); });
      block.for_each_thread([&](int thread) {
        if (first + thread >= waveforms) return;
        for (int i = 0; i < slab_samples && slab + i < columns; ++i) {
          scratch[sample_of_column[slab + i] * stride + first + thread] =
              block.shared[thread * staging_stride + i];
        }
      });
    }
    block.for_each_thread([&](int thread) {
      if (first + thread >= waveforms) return;
      const lanes::Rows<double> tile{scratch + first + thread, stride};
      lanes::measure_tile(plan, RowsEpoch{tile}, tile, lanes::NoPace(),
                          to_thread(results, first + thread));
    });
  }

  // Neighbouring threads read neighbouring samples of one waveform.
  ERPMETER_LANE void stage(std::ptrdiff_t first, std::ptrdiff_t slab, int thread,
                           double* shared) const {
    const int offset = thread % slab_samples;
    if (slab + offset >= columns) return;
    for (int row = thread / slab_samples; row < block_threads && first + row < waveforms;
         row += block_threads / slab_samples) {
      shared[row * staging_stride + offset] = sample(first + row, slab + offset);
    }
  }

  [[nodiscard]] ERPMETER_LANE double sample(std::ptrdiff_t waveform, std::ptrdiff_t column) const {
    const double own = packed[waveform * columns + column];
    if (pools.totals == nullptr) return own;
    const std::size_t place = first_waveform + waveform;
    const std::size_t pool = pools.pool_of_block[place / pools.channels];
    return (pools.totals[(pool * pools.channels + place % pools.channels) * columns + column] -
            own) *
           pools.scales[pool];
  }
};

// Makes the weights of consecutive draws, as [input][draw].
struct WeightKernel {
  lanes::Draws draws;
  std::uint64_t first_draw = 0;
  std::ptrdiff_t count = 0;
  double* weights = nullptr;

  [[nodiscard]] std::ptrdiff_t blocks() const { return blocks_for(count); }

  template <class Block>
  ERPMETER_LANE void run(const Block& block) const {
    block.for_each_thread([&](int thread) {
      const std::ptrdiff_t draw = block.index * block_threads + thread;
      if (draw < count) lanes::draw_weights(draws, first_draw + draw, {weights + draw, count});
    });
  }
};

// Makes and measures the waveforms of those draws. A block keeps to one series, so its threads all
// read the same feature at the same time.
struct ResampleKernel {
  lanes::Plan plan;
  lanes::Mixture mixture;
  double* weights = nullptr;
  std::ptrdiff_t draws = 0;
  double* scratch = nullptr;
  lanes::Results results;  // [measure][series][side][draw]

  [[nodiscard]] std::ptrdiff_t blocks() const { return blocks_for(draws) * mixture.series; }

  template <class Block>
  ERPMETER_LANE void run(const Block& block) const {
    const std::ptrdiff_t blocks_per_series = blocks_for(draws);
    const auto series = static_cast<int>(block.index / blocks_per_series);
    block.for_each_thread([&](int thread) {
      const std::ptrdiff_t draw = block.index % blocks_per_series * block_threads + thread;
      if (draw >= draws) return;
      const lanes::Rows<double> tile{scratch + block.index * block_threads + thread,
                                     blocks_per_series * mixture.series * block_threads};
      const lanes::Rows<double> sums = tile.from(plan.layout.rows);
      const lanes::Rows<double> own_weights{weights + draw, draws};
      int first = 0;
      for (; first + sums_in_registers <= mixture.padded_features; first += sums_in_registers)
        sum_features<sums_in_registers>(mixture, series, first, own_weights, sums.from(first));
      for (; first < mixture.padded_features; first += lanes::feature_padding)
        sum_features<lanes::feature_padding>(mixture, series, first, own_weights, sums.from(first));
      for (int side = 0; side < mixture.sides; ++side) {
        lanes::measure_side(plan, mixture, series, side, RowsEpoch{sums}, tile, lanes::NoPace(),
                            to_thread(results, (series * mixture.sides + side) * draws + draw));
      }
    });
  }
};

// The statistics of those draws at every point, with blocks as above. The results are
// [channel][sample][draw] if it keeps every point, and else each channel's most extreme.
struct PointKernel {
  lanes::PointTest test;
  bool keeps_every_point = false;
  lanes::Mixture mixture;
  double* weights = nullptr;
  std::ptrdiff_t draws = 0;
  double* results = nullptr;

  struct TermWeights {
    const lanes::PointTest& test;
    lanes::Rows<double> drawn;
    int term;

    ERPMETER_LANE double operator[](int input) const { return test.weight_in(term, drawn[input]); }
  };

  [[nodiscard]] std::ptrdiff_t blocks() const { return blocks_for(draws) * mixture.series; }
  [[nodiscard]] ERPMETER_LANE int rows_of_channel() const {
    return keeps_every_point ? test.padded_samples : 1;
  }

  template <class Block>
  ERPMETER_LANE void run(const Block& block) const {
    const auto channel = static_cast<int>(block.index / blocks_for(draws));
    block.for_each_thread([&](int thread) {
      const std::ptrdiff_t draw = block.index % blocks_for(draws) * block_threads + thread;
      if (draw < draws) map_channel(channel, draw);
    });
  }

  ERPMETER_LANE void map_channel(int channel, std::ptrdiff_t draw) const {
    constexpr int points = lanes::strip_points;
    const lanes::Rows<double> own{results + draws * channel * rows_of_channel() + draw, draws};
    double extreme = -lanes::infinity;
    for (int first = 0; first < test.padded_samples; first += points) {
      double sums[points] = {};    // NOLINT(modernize-avoid-c-arrays)
      double so_far[points] = {};  // NOLINT(modernize-avoid-c-arrays)
      for (int term = 0; term < test.terms(); ++term) {
        for (int i = 0; i < points; ++i) so_far[i] = lanes::with_term(test, so_far[i], sums[i]);
        sum_features<points>(mixture, channel, test.first_feature(term) + first,
                             TermWeights{test, {weights + draw, draws}, term}, {sums});
      }
      for (int i = 0; i < points; ++i) {
        const double key = key_of(so_far[i], sums[i]);
        extreme = lanes::max(extreme, lanes::extremity_of(test, key));
        if (keeps_every_point) own[first + i] = lanes::statistic_of(test, key);
      }
    }
    if (!keeps_every_point) own[0] = lanes::statistic_of(test, extreme);
  }

  [[nodiscard]] ERPMETER_LANE double key_of(double so_far, double sum) const {
    using Kind = lanes::PointStatistic;
    if (test.statistic == Kind::f) return lanes::key_of<Kind::f>(test, so_far, sum);
    if (test.statistic == Kind::welch_t) return lanes::key_of<Kind::welch_t>(test, so_far, sum);
    return lanes::key_of<Kind::one_sample_t>(test, so_far, sum);
  }
};

}  // namespace erpmeter::cuda
