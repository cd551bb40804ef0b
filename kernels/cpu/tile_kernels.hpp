// The loops over tiles that every CPU back end shares.
//
// A `Tiler` has a `Lane` type of `width` waveforms, and epoch_of(), which reads a tile's waveforms
// as lanes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/cpu/checksums.hpp"
#include "kernels/cpu/frame_kernels.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lookahead.hpp"
#include "kernels/cpu/point_kernel.hpp"
#include "kernels/cpu/table_sums.hpp"
#include "kernels/cpu/tile_order.hpp"
#include "kernels/cpu/tile_store.hpp"
#include "kernels/lanes/evaluate.hpp"

namespace erpmeter::cpu {

template <class Tiler>
class TileKernels {
 public:
  static constexpr Kernels entry_points(const char* name) {
    return {name,      width,     measure,
            jackknife, resample,  PointKernel<Tiler>::map_points,
            filter,    checksums, FrameLoops<Tiler>::entry_points()};
  }

  // It is public for a back end that chooses between tiles of two widths.
  static void measure(const lanes::Plan& plan, const lanes::Waveforms& waveforms, std::size_t first,
                      std::size_t end, const lanes::Results& results, double* scratch) {
    const auto as_it_is = [](const auto& source, const Order& /*order*/, Prefetching /*pace*/) {
      return source;
    };
    // An odd length keeps the lanes from competing for the same places in the cache.
    constexpr std::size_t run = 17;
    const Order order(first, end, run);
    if (waveforms.floats != nullptr) {
      measure_tiles(plan, waveforms.floats, waveforms, as_it_is, order, results, scratch);
    } else {
      measure_tiles(plan, waveforms.doubles, waveforms, as_it_is, order, results, scratch);
    }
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

  struct Prefetching {
    Lookahead<Tiler>* lookahead;
    void operator()(int work) const { lookahead->fetch_for(work); }
  };

  using Order = TileOrder<Tiler>;
  using Destination = lanes::Destination<TileStore<Tiler>>;

  // adapt(source, order, pace) gives what the tile is really loaded from.
  template <class Sample, class Adapt>
  ERPMETER_FLATTEN static void measure_tiles(const lanes::Plan& plan, const Sample* samples,
                                             const lanes::Waveforms& waveforms, Adapt adapt,
                                             Order order, const lanes::Results& results,
                                             double* scratch) {
    const auto waveform_at = [&](const Order& tile, int lane) {
      const std::size_t own = tile.waveform_of(lane);
      return samples +
             (waveforms.places == nullptr ? own : waveforms.places[own]) * waveforms.stride;
    };
    Lookahead<Tiler> lookahead;
    const Prefetching pace{&lookahead};
    std::ptrdiff_t planned_span = 0;
    for (bool is_first = true; !order.is_done(); is_first = false) {
      const Order own = order;
      const int count = own.lanes();
      const std::size_t first = own.waveform_of(0);
      const Source<Sample> source(count, [&](int lane) { return waveform_at(own, lane); });

      order.advance();
      const std::ptrdiff_t span = source.waveforms[width - 1] - source.waveforms[0];
      if (!is_first && span != planned_span) {
        lookahead.spread_over_work(plan, source.waveforms);
        planned_span = span;
      }
      lookahead.aim_at(waveform_at(order.is_done() ? own : order, 0));
      lanes::measure_tile(
          plan, Tiler::epoch_of(adapt(source, own, pace), pace), rows_at(scratch), pace,
          Destination{results, first, {(1U << count) - 1, own.run(), own.upcoming() - first}});
    }
  }

  static lanes::Rows<V> rows_at(double* memory) { return {reinterpret_cast<V*>(memory)}; }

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
    const auto leave_out = [&](const Source<double>& own, const Order& order, Prefetching pace) {
      const int count = order.lanes();
      for (int lane = 0; lane < count; ++lane) {
        const std::size_t waveform = order.waveform_of(lane);
        const auto pool = static_cast<std::size_t>(pools.pool_of_block[waveform / pools.channels]);
        const double* total =
            pools.totals + (pool * pools.channels + waveform % pools.channels) * samples;
        average_others(plan, total, own.waveforms[lane], pools.scales[pool],
                       averages + lane * samples, pace);
      }
      return Source<double>(count, [&](int lane) { return averages + lane * samples; });
    };
    // With a file for each lane, a tile has one total, and averages so alike that no lane waits for
    // another's refinements.
    const Order order(first, end, pools.channels * pools.blocks_per_file);
    measure_tiles(plan, waveforms.doubles, waveforms, leave_out, order, results, scratch);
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
                              Destination{results,
                                          wave * draws + first,
                                          {TileStore<Tiler>::all, 1, std::size_t{2} * width}});
        }
      }
    }
  }

  ERPMETER_FLATTEN static void filter(const lanes::Filter& filter, double* const* waveforms,
                                      std::size_t count, int samples, double* scratch) {
    const lanes::Rows<V> padded = rows_at(scratch);
    const double* filtered = scratch + std::ptrdiff_t{filter.padding} * width;
    for (std::size_t first = 0; first < count; first += width) {
      const int filled = count - first < width ? static_cast<int>(count - first) : width;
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
