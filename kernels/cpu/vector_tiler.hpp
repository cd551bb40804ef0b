// Transposes waveforms into a tile of vector lanes, one square block at a time.
#pragma once

#include <array>

#include "kernels/cpu/vector_lane.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::cpu {

template <class Isa>
struct VectorTiler {
  using Lane = VectorLane<Isa>;
  using Batch = typename Isa::Batch;
  static constexpr int width = Lane::width;
  static constexpr int block = Lane::batch_width;
  static constexpr int strips_in_registers = block > 2 ? block / 2 : 1;  // eight registers

  static Lane load_from(const double* source) { return Lane::load(source); }
  static void store_to(Lane values, double* destination) { store(values, destination); }

  template <class Source>
  static void load(const Source& source, lanes::Range range, int samples, lanes::Rows<Lane> tile) {
    if (samples < block) return load_short_epoch(source, samples, tile);
    for (int part = 0; part < Isa::registers; ++part) {
      // Blocks start at multiples of their size, which keeps loads within cache lines.
      for (int start = range.first / block * block; start <= range.last; start += block) {
        const int first = start + block <= samples ? start : samples - block;
        std::array<Batch, block> square;
        for (int lane = 0; lane < block; ++lane) {
          square[lane] = source.template read<Batch>(
              part * block + lane,
              [first](const auto* waveform) { return load_batch(waveform + first); });
        }
        Isa::transpose(square);
        for (int i = 0; i < block; ++i) tile[first + i].parts[part].data = square[i].data;
      }
    }
  }

 private:
  static Batch load_batch(const double* samples) { return Batch::load_unaligned(samples); }
  static Batch load_batch(const float* samples) { return Isa::widen(samples); }

  template <class Source>
  static void load_short_epoch(const Source& source, int samples, lanes::Rows<Lane> tile) {
    for (int i = 0; i < samples; ++i) {
      std::array<double, width> row;
      for (int lane = 0; lane < width; ++lane) {
        row[lane] =
            source.template read<double>(lane, [i](const auto* waveform) { return waveform[i]; });
      }
      tile[i] = Lane::load(row.data());
    }
  }
};

}  // namespace erpmeter::cpu
