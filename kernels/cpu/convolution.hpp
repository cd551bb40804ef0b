// FIR filtering and resampling of frames, which is most of the work on a recording.
//
// It sums in float32, at twice the speed of double. An amplifier's offset would then cost digits,
// so each channel's level is taken out of the stretch first, and put back at the end. What remains
// is small, and the result is as exact as the float32 that it is stored in.
#pragma once

#include <cstddef>
#include <cstring>

#include "kernels/cpu/frames.hpp"

namespace erpmeter::cpu {

// NOLINTBEGIN(modernize-avoid-c-arrays): as in lookahead.hpp
template <class Tiler>
class Convolver {
 public:
  ERPMETER_FLATTEN static bool convolve(const Polyphase& filter, int phase, const float* input,
                                        std::size_t input_count, float* output, std::size_t count,
                                        std::size_t channels, float* scratch) {
    bool is_finite = true;
    for (std::size_t first = 0; first < channels; first += width) {
      const std::size_t filled = channels - first < width ? channels - first : width;
      const Tile level = load_tile(input + input_count / 2 * channels + first, filled);
      Tile* rows = reinterpret_cast<Tile*>(scratch);
      for (std::size_t i = 0; i < input_count; ++i) {
        // The processor does not foresee reads that are a frame apart.
        __builtin_prefetch(input + (i + rows_ahead < input_count ? i + rows_ahead : i) * channels +
                           first);
        const Tile frame = load_tile(input + i * channels + first, filled);
        for (int r = 0; r < registers; ++r) rows[i].parts[r] = frame.parts[r] - level.parts[r];
      }
      const Destination destination{output + first, count, channels, filled};
      is_finite = convolve_tile(filter, phase, rows, level, destination) && is_finite;
    }
    return is_finite;
  }

 private:
  using Floats = typename Tiler::Floats;
  static constexpr int registers = 2;
  static constexpr std::size_t rows_ahead = 24;
  static constexpr int together = Polyphase::outputs_together;
  static constexpr std::size_t width = registers * sizeof(Floats) / sizeof(float);

  struct Tile {
    Floats parts[registers];
  };

  struct Destination {
    float* frames;
    std::size_t count;
    std::size_t channels;
    std::size_t filled;
  };

  static Tile load_tile(const float* source, std::size_t filled) {
    float padded[width];
    if (filled < width) {
      for (std::size_t i = 0; i < width; ++i) padded[i] = source[i < filled ? i : 0];
      source = padded;
    }
    Tile tile;
    for (int r = 0; r < registers; ++r)
      tile.parts[r] = Tiler::load_floats(source + r * (width / registers));
    return tile;
  }

  static void store_tile(const Tile& tile, float* destination, std::size_t filled) {
    float padded[width];
    for (int r = 0; r < registers; ++r)
      Tiler::store_floats(tile.parts[r],
                          (filled < width ? padded : destination) + r * (width / registers));
    if (filled < width) std::memcpy(destination, padded, filled * sizeof(float));
  }

  // Neighbouring outputs share each load of a frame. The margins give a tap of 0 to an output that
  // a frame is too early or too late for.
  ERPMETER_APART static void sum_products(const Tile* rows, std::size_t count,
                                          const float* const (&taps)[together],
                                          Tile (&result)[together]) {
    Floats sums[together][registers];
    for (auto& parts : sums) parts[0] = parts[1] = Floats(0.0F);
    _Pragma("GCC unroll 2") for (std::size_t i = 0; i < count; ++i) {
      const Floats low = rows[i].parts[0];
      const Floats high = rows[i].parts[1];
      ERPMETER_UNROLL
      for (int o = 0; o < together; ++o) {
        const Floats tap(taps[o][i]);
        sums[o][0] = sums[o][0] + tap * low;
        sums[o][1] = sums[o][1] + tap * high;
      }
    }
    for (int o = 0; o < together; ++o) result[o] = {{sums[o][0], sums[o][1]}};
  }

  // A gain is mostly near 0 or 1, and only the small rest is then rounded.
  static void add_level(const Tile& level, double gain, Tile& sums) {
    const float whole = gain > 0.5 ? 1.0F : 0.0F;
    const Floats rest(static_cast<float>(gain - whole));
    for (int r = 0; r < registers; ++r)
      sums.parts[r] = (sums.parts[r] + level.parts[r] * rest) + level.parts[r] * Floats(whole);
  }

  static bool convolve_tile(const Polyphase& filter, int first_phase, const Tile* rows,
                            const Tile& level, const Destination& to) {
    const std::ptrdiff_t row_length = filter.taps_per_phase + 2 * filter.margin;
    const int whole_step = filter.down / filter.up;
    const int phase_step = filter.down % filter.up;
    Floats poison(0.0F);
    int phase = first_phase;
    for (std::size_t first = 0; first < to.count; first += together) {
      const int outputs =
          to.count - first < together ? static_cast<int>(to.count - first) : together;
      const float* taps[together] = {};
      double gains[together] = {};
      int start = 0;
      int last_start = 0;
      for (int o = 0; o < together; ++o) {
        taps[o] = o < outputs ? filter.taps + phase * row_length + filter.margin - start : taps[0];
        if (o >= outputs) continue;
        gains[o] = filter.sums[phase];
        last_start = start;
        phase += phase_step;
        start += whole_step + (phase >= filter.up ? 1 : 0);
        if (phase >= filter.up) phase -= filter.up;
      }
      Tile sums[together];
      sum_products(rows, last_start + filter.taps_per_phase, taps, sums);
      rows += start;
      for (int o = 0; o < outputs; ++o) {
        add_level(level, gains[o], sums[o]);
        for (const Floats& sum : sums[o].parts) poison = poison + sum * Floats(0.0F);
        store_tile(sums[o], to.frames + (first + o) * to.channels, to.filled);
      }
    }
    float cells[width];
    store_tile({{poison, poison}}, cells, width);
    float total = 0;
    for (const float cell : cells) total += cell;
    return total == 0;
  }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace erpmeter::cpu
