// The loops over tiles that every CPU back end shares.
//
// A `Tiler` has a `Lane` type of `width` waveforms, and epoch_of(), which reads a tile's waveforms
// as lanes.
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
    const Sample* waveforms[width];  // NOLINT(modernize-avoid-c-arrays): as in lookahead.hpp

    template <class Find>
    Source(int count, Find waveform_of) {
      for (int lane = 0; lane < width; ++lane)
        waveforms[lane] = waveform_of(lane < count ? lane : count - 1);
    }

    [[nodiscard]] const Sample* address(int lane, int sample) const {
      return waveforms[lane] + sample;
    }
  };

  // The sums of a tile of draws, in memory that is [strip][draw][feature].
  struct Strips {
    const double* first;
    std::size_t draws;  // that a strip has room for

    [[nodiscard]] const double* address(int lane, int feature) const {
      const std::size_t in_strip = static_cast<unsigned>(feature) % strip_features;
      return first + (feature - in_strip) * draws + in_strip +
             std::ptrdiff_t{lane} * strip_features;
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
      fetch_beyond(destination);
      bits == all ? Tiler::store_to(values, destination) : store_each(values, destination, bits);
    }

    // The constant lets the compiler vectorise the usual case.
    void operator()(V statuses, std::uint8_t* destination) const {
      fetch_beyond(destination);
      // This leaves a whole number in a double's lowest bits.
      const V shifted = statuses + V(0x1p52);
      bits == all ? store_each(shifted, destination, all) : store_each(shifted, destination, bits);
    }

    // A store that misses the cache holds up all later ones.
    static void fetch_beyond(const void* destination) {
      __builtin_prefetch(static_cast<const char*>(destination) + 2 * sizeof(V), 1);
    }

    template <class Cell>
    static void store_each(V values, Cell* destination, unsigned bits) {
      std::array<double, width> cells;
      Tiler::store_to(values, cells.data());
      for (int lane = 0; lane < width; ++lane) {
        if (bits != all && (bits >> lane & 1) == 0) continue;
        if constexpr (std::is_same_v<Cell, double>) {
          destination[lane] = cells[lane];
        } else {
          destination[lane] = static_cast<Cell>(__builtin_bit_cast(std::uint64_t, cells[lane]));
        }
      }
    }
  };

  struct Prefetching {
    Lookahead<Tiler>* lookahead;
    void operator()(int work) const { lookahead->fetch_for(work); }
  };

  static lanes::Destination<Store> to_tile(const lanes::Results& results, std::size_t first,
                                           int count) {
    return {results, first, {(1U << count) - 1}};
  }

  // adapt(source, first, count, pace) gives what the tile is really loaded from.
  template <class Sample, class Adapt>
  ERPMETER_FLATTEN static void measure_tiles(const lanes::Plan& plan, const Sample* samples,
                                             std::size_t stride, Adapt adapt, std::size_t first,
                                             std::size_t end, const lanes::Results& results,
                                             double* scratch) {
    const lanes::Rows<V> tile = rows_at(scratch);
    Lookahead<Tiler> lookahead;
    const Prefetching pace{&lookahead};
    for (const std::size_t second = first + width; first < end; first += width) {
      const int count = lanes_in_tile(first, end);
      if (first == second) lookahead.spread_over_work(plan, sizeof(Sample), stride);
      lookahead.aim_at(samples + (first + count) * stride);
      const auto source =
          adapt(Source<Sample>(count, [&](int lane) { return samples + (first + lane) * stride; }),
                first, count, pace);
      lanes::measure_tile(plan, Tiler::epoch_of(source, pace), tile, pace,
                          to_tile(results, first, count));
    }
  }

  static lanes::Rows<V> rows_at(double* memory) { return {reinterpret_cast<V*>(memory)}; }

  static void measure(const lanes::Plan& plan, const lanes::Waveforms& waveforms, std::size_t first,
                      std::size_t end, const lanes::Results& results, double* scratch) {
    const auto as_it_is = [](const auto& source, std::size_t /*first*/, int /*count*/,
                             Prefetching /*pace*/) { return source; };
    if (waveforms.floats != nullptr) {
      measure_tiles(plan, waveforms.floats, waveforms.stride, as_it_is, first, end, results,
                    scratch);
    } else {
      measure_tiles(plan, waveforms.doubles, waveforms.stride, as_it_is, first, end, results,
                    scratch);
    }
  }

  static void average_others(const lanes::Plan& plan, const double* total, const double* own,
                             double scale, double* average, Prefetching pace) {
    for (int load = 0; load < plan.load_count; ++load) {
      const lanes::Range range = plan.loads[load];
      int i = range.first;
      for (; i + width - 1 <= range.last; i += width) {
        if (i / width % 4 == 0) pace(1);
        Tiler::store_to((Tiler::load_from(total + i) - Tiler::load_from(own + i)) * V(scale),
                        average + i);
      }
      for (; i <= range.last; ++i) average[i] = (total[i] - own[i]) * scale;
    }
  }

  static void jackknife(const lanes::Plan& plan, const lanes::Waveforms& waveforms,
                        const lanes::LeaveOneOut& pools, std::size_t first, std::size_t end,
                        const lanes::Results& results, double* scratch) {
    const std::size_t samples = plan.samples;
    double* averages = scratch + std::ptrdiff_t{plan.layout.rows} * width;
    const auto leave_out = [&](const Source<double>& own, std::size_t start, int count,
                               Prefetching pace) {
      for (int lane = 0; lane < count; ++lane) {
        const auto pool =
            static_cast<std::size_t>(pools.pool_of_block[(start + lane) / pools.channels]);
        const std::size_t channel = (start + lane) % pools.channels;
        average_others(plan, pools.totals + (pool * pools.channels + channel) * samples,
                       own.waveforms[lane], pools.scales[pool], averages + lane * samples, pace);
      }
      return Source<double>(count, [&](int lane) { return averages + lane * samples; });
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
    // Without the spare tile, all strips would compete for the same few places in L1.
    const std::size_t room = draws + width;
    double* strips = scratch + std::ptrdiff_t{plan.layout.rows} * width;
    Lookahead<Tiler> idle;
    idle.aim_at(scratch);
    TableSums<Tiler> tables(mixture, weights);
    for (int series = 0; series < mixture.series; ++series) {
      for (int f = 0; f < features; f += strip_features)
        tables.sum_strip(series, f, strips + f * room);
      for (std::size_t first = 0; first < draws; first += width) {
        const Strips sums{strips + first * strip_features, room};
        for (int side = 0; side < mixture.sides; ++side) {
          const std::size_t wave = static_cast<std::size_t>(series) * mixture.sides + side;
          lanes::measure_side(plan, mixture, series, side, Tiler::epoch_of(sums, lanes::NoPace()),
                              tile, Prefetching{&idle},
                              to_tile(results, wave * draws + first, width));
        }
      }
    }
  }

  ERPMETER_FLATTEN static void filter(const lanes::Filter& filter, double* const* waveforms,
                                      std::size_t count, int samples, double* scratch) {
    const lanes::Rows<V> padded = rows_at(scratch);
    const double* filtered = scratch + std::ptrdiff_t{filter.padding} * width;
    for (std::size_t first = 0; first < count; first += width) {
      const int filled = lanes_in_tile(first, count);
      const Source<double> source(filled, [&](int lane) { return waveforms[first + lane]; });
      lanes::load_rows(Tiler::epoch_of(source, lanes::NoPace()), {0, samples - 1},
                       padded.from(filter.padding));
      lanes::filter_both_ways(filter, padded, samples);
      for (int lane = 0; lane < filled; ++lane) {
        for (int i = 0; i < samples; ++i) waveforms[first + lane][i] = filtered[i * width + lane];
      }
    }
  }
};

}  // namespace erpmeter::cpu
