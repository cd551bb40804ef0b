// The loops over tiles that every CPU back end shares.
//
// A `Tiler` has a `Lane` type of `width` waveforms, load(), which puts a range of samples
// into [sample][lane] order, and epoch_of(), for sums along them where they lie.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lookahead.hpp"
#include "kernels/cpu/table_sums.hpp"
#include "kernels/lanes/evaluate.hpp"

namespace erpmeter::cpu {

template <class Tiler>
class TileKernels {
 public:
  static constexpr Kernels entry_points(const char* name) {
    return {name, width, measure, jackknife, resample, filter};
  }

 private:
  using V = typename Tiler::Lane;
  static constexpr int width = Tiler::width;

  // The waveforms of one tile. Lanes past the end repeat the last one, and are never stored.
  template <class Sample>
  struct Source {
    const Sample* first;
    std::size_t stride;
    int count;

    // load(waveform) takes a sample, or a register of them, from a waveform.
    template <class Value, class Load>
    [[nodiscard]] Value read(int lane, Load load) const {
      return load(first + static_cast<std::size_t>(lane < count ? lane : count - 1) * stride);
    }
  };

  struct LeftOutSource {
    Source<double> own;
    std::array<const double*, width> totals;
    std::array<double, width> scales;

    LeftOutSource(const Source<double>& source, const lanes::LeaveOneOut& pools,
                  std::size_t samples, std::size_t first)
        : own(source) {
      std::size_t block = first / pools.channels;
      std::size_t channel = first % pools.channels;
      for (int lane = 0; lane < width; ++lane) {
        const auto pool = static_cast<std::size_t>(pools.pool_of_block[block]);
        totals[lane] = pools.totals + (pool * pools.channels + channel) * samples;
        scales[lane] = pools.scales[pool];
        if (lane + 1 < source.count && ++channel == pools.channels) {
          channel = 0;
          ++block;
        }
      }
    }

    template <class Value, class Load>
    [[nodiscard]] Value read(int lane, Load load) const {
      return (load(totals[lane]) - own.template read<Value>(lane, load)) * Value(scales[lane]);
    }
  };

  struct ScatteredSource {
    double* const* waveforms;
    int count;

    template <class Value, class Load>
    [[nodiscard]] Value read(int lane, Load load) const {
      return load(waveforms[lane < count ? lane : count - 1]);
    }
  };

  static int lanes_in_tile(std::size_t first, std::size_t end) {
    if (first >= end) return 0;
    return end - first < width ? static_cast<int>(end - first) : width;
  }

  // Writes the lanes whose bits are set.
  struct Store {
    static constexpr unsigned all = (1U << width) - 1;
    unsigned bits;

    [[nodiscard]] Store only(lanes::Mask<V> wanted) const {
      std::array<double, width> cells;
      using lanes::select;
      Tiler::store_to(select(wanted, V(1.0), V(0.0)), cells.data());
      unsigned kept = 0;
      for (int lane = 0; lane < width; ++lane) kept |= cells[lane] == 0 ? 0 : 1U << lane;
      return {bits & kept};
    }

    void operator()(V values, double* destination) const {
      bits == all ? Tiler::store_to(values, destination) : store_each(values, destination, bits);
    }

    // The constant lets the compiler vectorise the usual case.
    void operator()(V statuses, std::uint8_t* destination) const {
      bits == all ? store_each(statuses, destination, all)
                  : store_each(statuses, destination, bits);
    }

    template <class Cell>
    static void store_each(V values, Cell* destination, unsigned bits) {
      std::array<double, width> cells;
      Tiler::store_to(values, cells.data());
      for (int lane = 0; lane < width; ++lane) {
        if (bits == all || (bits >> lane & 1) != 0)
          destination[lane] = static_cast<Cell>(cells[lane]);
      }
    }
  };

  struct Prefetching {
    Lookahead<Tiler>* lookahead;
    void operator()(int work) const { lookahead->fetch_for(work); }
  };

  // One copy of the measures serves every entry point.
  [[gnu::noinline]] ERPMETER_FLATTEN static void score_tile(const lanes::Plan& plan,
                                                            lanes::Rows<V> tile, Prefetching pace,
                                                            int count,
                                                            const lanes::Results& results,
                                                            std::size_t first) {
    lanes::score_tile(plan, tile, pace, results, first, Store{(1U << count) - 1});
  }

  // adapt(source, first) gives what the tile is really loaded from.
  template <class Sample, class Adapt>
  ERPMETER_FLATTEN static void measure_tiles(const lanes::Plan& plan, const Sample* samples,
                                             std::size_t stride, Adapt adapt, std::size_t first,
                                             std::size_t end, const lanes::Results& results,
                                             double* scratch) {
    const lanes::Rows<V> tile = rows_at(scratch);
    Lookahead<Tiler> lookahead(plan, sizeof(Sample), stride);
    const Prefetching pace{&lookahead};
    for (; first < end; first += width) {
      const int count = lanes_in_tile(first, end);
      lookahead.aim_at(samples + (first + count) * stride, lanes_in_tile(first + width, end));
      const auto source = adapt(Source<Sample>{samples + first * stride, stride, count}, first);
      for (int i = 0; i < plan.load_count; ++i)
        Tiler::load(source, plan.loads[i], plan.samples, tile, pace);
      lanes::run_linear_stage(plan, Tiler::epoch_of(source, pace), tile, pace);
      score_tile(plan, tile, pace, count, results, first);
    }
  }

  static lanes::Rows<V> rows_at(double* memory) { return {reinterpret_cast<V*>(memory)}; }

  static void measure(const lanes::Plan& plan, const lanes::Waveforms& waveforms, std::size_t first,
                      std::size_t end, const lanes::Results& results, double* scratch) {
    const auto as_it_is = [](const auto& source, std::size_t /*first*/) { return source; };
    if (waveforms.floats != nullptr) {
      measure_tiles(plan, waveforms.floats, waveforms.stride, as_it_is, first, end, results,
                    scratch);
    } else {
      measure_tiles(plan, waveforms.doubles, waveforms.stride, as_it_is, first, end, results,
                    scratch);
    }
  }

  static void jackknife(const lanes::Plan& plan, const lanes::Waveforms& waveforms,
                        const lanes::LeaveOneOut& pools, std::size_t first, std::size_t end,
                        const lanes::Results& results, double* scratch) {
    const auto leave_out = [&](const Source<double>& source, std::size_t start) {
      return LeftOutSource(source, pools, plan.samples, start);
    };
    measure_tiles(plan, waveforms.doubles, waveforms.stride, leave_out, first, end, results,
                  scratch);
  }

  ERPMETER_FLATTEN static void resample(const lanes::Plan& plan, const lanes::Mixture& mixture,
                                        const CodedWeights& weights, const lanes::Results& results,
                                        double* scratch) {
    const int features = in_whole_strips(mixture.padded_features);
    const auto draws = static_cast<std::size_t>(weights.draws);
    const lanes::Rows<V> tile = rows_at(scratch);
    const lanes::Rows<V> sums = tile.from(plan.layout.rows);
    double* strips = scratch + std::ptrdiff_t{plan.layout.rows + features} * width;
    Lookahead<Tiler> idle;
    TableSums<Tiler> tables(mixture, weights);
    for (int series = 0; series < mixture.series; ++series) {
      for (int f = 0; f < features; f += strip_features)
        tables.sum_strip(series, f, strips + f * draws);
      for (std::size_t first = 0; first < draws; first += width) {
        for (int f = 0; f < features; f += strip_features) {
          const Source<double> source{strips + f * draws + first * strip_features, strip_features,
                                      width};
          Tiler::load(source, {0, strip_features - 1}, strip_features, sums.from(f),
                      lanes::NoPace());
        }
        for (int side = 0; side < mixture.sides; ++side) {
          lanes::place_side(plan, mixture, series, side, sums, tile);
          const std::size_t wave = static_cast<std::size_t>(series) * mixture.sides + side;
          score_tile(plan, tile, Prefetching{&idle}, width, results, wave * draws + first);
        }
      }
    }
  }

  ERPMETER_FLATTEN static void filter(const lanes::Filter& filter, double* const* waveforms,
                                      std::size_t count, int samples, double* scratch) {
    const lanes::Rows<V> padded = rows_at(scratch);
    const double* filtered = scratch + std::ptrdiff_t{filter.padding} * width;
    for (std::size_t first = 0; first < count; first += width) {
      const ScatteredSource source{waveforms + first, lanes_in_tile(first, count)};
      Tiler::load(source, {0, samples - 1}, samples, padded.from(filter.padding), lanes::NoPace());
      lanes::filter_both_ways(filter, padded, samples);
      for (int lane = 0; lane < source.count; ++lane) {
        for (int i = 0; i < samples; ++i) source.waveforms[lane][i] = filtered[i * width + lane];
      }
    }
  }
};

}  // namespace erpmeter::cpu
