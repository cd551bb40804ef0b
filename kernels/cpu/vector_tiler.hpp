// Transposes waveforms into a tile of vector lanes, one square block at a time.
#pragma once

#include <array>

#include "kernels/cpu/vector_lane.hpp"
#include "kernels/lanes/epoch.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::cpu {

template <class Isa>
struct VectorTiler {
  using Lane = VectorLane<Isa>;
  using Batch = typename Isa::Batch;
  using Floats = xsimd::batch<float, typename Batch::arch_type>;
  static constexpr int width = Lane::width;
  static constexpr int block = Lane::batch_width;
  using Square = std::array<Batch, block>;

  static Lane load_from(const double* source) { return Lane::load(source); }
  static Batch load_batch(const double* samples) { return Batch::load_unaligned(samples); }
  static void store_to(Lane values, double* destination) { store(values, destination); }

  static Lane load_from(const float* source) {
    return per_register<Lane>([=](auto r) { return Isa::widen(source + r * block); });
  }
  static void store_to(Lane values, float* destination) {
    for (std::ptrdiff_t r = 0; r < Isa::registers; ++r)
      Isa::narrow(values.parts[r], destination + r * block);
  }
  static Floats load_floats(const float* source) { return Floats::load_unaligned(source); }
  static void store_floats(Floats values, float* destination) {
    values.store_unaligned(destination);
  }
  // On NEON, xsimd 8's own division of floats is only an estimate.
  static Floats divide_floats(Floats a, Floats b) { return a.data / b.data; }

  // As kernels/lanes/epoch.hpp describes.
  template <class Source, class Pace>
  struct Epoch {
    const Source& source;
    Pace pace;

    [[nodiscard]] Lane at(int sample) const { return sample_of(source, sample); }

    template <int work, class Visit>
    void for_each_sample(lanes::Range range, Visit visit) const {
      const Source own = source;  // a copy that no store can reach stays in registers
      int sample = range.first;
      // Blocks start at multiples of their size, which keeps loads within cache lines.
      for (; sample <= range.last && sample % block != 0; ++sample) visit(sample, at(sample));
      for (; sample + block - 1 <= range.last; sample += block) {
        pace(work);
        std::array<Square, Isa::registers> squares;
        ERPMETER_UNROLL
        for (int part = 0; part < Isa::registers; ++part) {
          for (int lane = 0; lane < block; ++lane)
            squares[part][lane] = batch_of(own, part * block + lane, sample);
          Isa::transpose(squares[part]);
        }
        ERPMETER_UNROLL
        for (int i = 0; i < block; ++i) {
          if (i == 4) pace(work);  // which is counted for four samples
          visit(sample + i, per_register<Lane>([&](auto part) { return squares[part][i]; }));
        }
      }
      for (; sample <= range.last; ++sample) visit(sample, at(sample));
    }

    template <class Term>
    [[nodiscard]] lanes::PartialSums<Lane> sum_blocks(int first, int end, int pivot,
                                                      Term term) const {
      constexpr int squares = lanes::block_samples / block;
      lanes::PartialSums<Lane> result;
      for (int part = 0; part < Isa::registers; ++part) {
        Square pivots;
        std::array<Square, squares> sums;
        for (int lane = 0; lane < block; ++lane) {
          pivots[lane] = Batch(value_of(source, part * block + lane, pivot));
          for (Square& square : sums) square[lane] = Batch(0.0);
        }
        for (int start = first; start < end; start += lanes::block_samples) {
          pace(1);
          ERPMETER_UNROLL
          for (int s = 0; s < squares; ++s) {
            const int sample = start + s * block;
            const auto entry_in = [=](const double* table) { return load_batch(table + sample); };
            ERPMETER_UNROLL
            for (int lane = 0; lane < block; ++lane)
              sums[s][lane] +=
                  term(batch_of(source, part * block + lane, sample), pivots[lane], entry_in);
          }
        }
        ERPMETER_UNROLL
        for (int s = 0; s < squares; ++s) {
          Isa::transpose(sums[s]);
          for (int i = 0; i < block; ++i)
            result.parts[s * block + i].parts[part].data = sums[s][i].data;
        }
      }
      return result;
    }
  };

  template <class Source, class Pace>
  static Epoch<Source, Pace> epoch_of(const Source& source, Pace pace) {
    return {source, pace};
  }

 private:
  static Batch load_batch(const float* samples) { return Isa::widen(samples); }

  template <class Source>
  static Batch batch_of(const Source& source, int lane, int first) {
    return load_batch(source.address(lane, first));
  }

  template <class Source>
  static double value_of(const Source& source, int lane, int sample) {
    return *source.address(lane, sample);
  }

  template <class Source>
  static Lane sample_of(const Source& source, int sample) {
    return per_register<Lane>([&](auto part) {
      return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
        return Batch(typename Batch::register_type{
            value_of(source, static_cast<int>(part * block + lane), sample)...});
      }
      (std::make_index_sequence<block>());
    });
  }
};

}  // namespace erpmeter::cpu
