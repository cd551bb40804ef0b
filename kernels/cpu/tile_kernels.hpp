// The loops over tiles that every CPU back end shares.
//
// A `Tiler` has a `Lane` type of `width` waveforms, and load(), which puts a range of samples
// into [sample][lane] order.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/lookahead.hpp"
#include "kernels/lanes/evaluate.hpp"

namespace erpmeter::cpu {

template <class Tiler>
class TileKernels {
 public:
  static constexpr Kernels entry_points(const char* name) { return {name, width, measure}; }

 private:
  using V = typename Tiler::Lane;
  static constexpr int width = Tiler::width;

  // The waveforms of one tile. Lanes past the end repeat the last one, and are never stored.
  template <class Sample>
  struct Source {
    const Sample* first;
    std::size_t stride;
    int count;

    [[nodiscard]] const Sample* waveform(int lane) const {
      return first + static_cast<std::size_t>(lane < count ? lane : count - 1) * stride;
    }
  };

  static int lanes_in_tile(std::size_t first, std::size_t end) {
    if (first >= end) return 0;
    return end - first < width ? static_cast<int>(end - first) : width;
  }

  static void store_lanes(V values, int count, double* destination) {
    if (count == width) return Tiler::store_to(values, destination);
    std::array<double, width> cells;
    Tiler::store_to(values, cells.data());
    for (int lane = 0; lane < count; ++lane) destination[lane] = cells[lane];
  }

  static void store_statuses(V statuses, int count, std::uint8_t* destination) {
    std::array<double, width> cells;
    Tiler::store_to(statuses, cells.data());
    const auto narrow = [&](int lanes) {
      for (int lane = 0; lane < lanes; ++lane) {
        destination[lane] = static_cast<std::uint8_t>(static_cast<int>(cells[lane]));
      }
    };
    // The constant count lets the compiler vectorise the usual case.
    count == width ? narrow(width) : narrow(count);
  }

  static void store_score(const lanes::Score<V>& score, V baseline_level, int output, int count,
                          const lanes::Results& results, std::size_t first) {
    const std::size_t row = static_cast<std::size_t>(output) * results.stride;
    store_lanes(score.value, count, results.values + row + first);
    store_statuses(score.status, count, results.statuses + row + first);
    if (results.landmarks == nullptr) return;
    double* landmarks = results.landmarks + row * lanes::landmark_count + first;
    store_lanes(baseline_level, count, landmarks + lanes::baseline_level * results.stride);
    store_lanes(score.first_time, count, landmarks + lanes::first_time * results.stride);
    store_lanes(score.second_time, count, landmarks + lanes::second_time * results.stride);
  }

  template <class Sample>
  [[gnu::flatten]] static void measure_samples(const lanes::Plan& plan, const Sample* samples,
                                               std::size_t stride, std::size_t first,
                                               std::size_t end, const lanes::Results& results,
                                               lanes::Rows<V> tile) {
    Lookahead<Source<Sample>> lookahead(plan);
    const auto pause = [&] { lookahead.fetch_portion(); };
    for (; first < end; first += width) {
      const Source<Sample> source{samples + first * stride, stride, lanes_in_tile(first, end)};
      const int coming = lanes_in_tile(first + width, end);
      lookahead.aim_at({source.first + (coming > 0 ? width * stride : 0), stride, coming});

      for (int i = 0; i < plan.load_count; ++i)
        Tiler::load(source, plan.loads[i], plan.samples, tile);
      lanes::run_linear_stage(plan, tile, pause);
      lanes::StepScorer scorer(plan, tile, pause);
      for (int i = 0; i < plan.step_count; ++i) {
        const lanes::Step& step = plan.steps[i];
        store_score(scorer.score(step), scorer.baseline_level(step), step.output, source.count,
                    results, first);
      }
    }
  }

  static void measure(const lanes::Plan& plan, const lanes::Waveforms& waveforms, std::size_t first,
                      std::size_t end, const lanes::Results& results, double* scratch) {
    const lanes::Rows<V> tile{reinterpret_cast<V*>(scratch)};
    if (waveforms.floats != nullptr) {
      measure_samples(plan, waveforms.floats, waveforms.stride, first, end, results, tile);
    } else {
      measure_samples(plan, waveforms.doubles, waveforms.stride, first, end, results, tile);
    }
  }
};

}  // namespace erpmeter::cpu
