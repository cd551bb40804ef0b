// One pass of ICA over a stretch of frames, which is nearly all of its work.
//
// A lane is a component, and every sum goes through its terms in order, so all back ends give the
// same bits. A stretch is summed in float32, at twice the speed, and the stretches in double.
#pragma once

#include <cstddef>

#include "kernels/cpu/frames.hpp"

namespace erpmeter::cpu {

// NOLINTBEGIN(modernize-avoid-c-arrays): as in lookahead.hpp
template <class Tiler>
class Unmixer {
 public:
  ERPMETER_FLATTEN static void unmix(const float* weights, const float* frames, std::size_t count,
                                     std::size_t size, const SourceSums& sums, float* scratch) {
    float* sources = scratch;
    float* scores = sources + count * size;
    float* products = scores + count * size;
    const auto add_products = [&](double* totals) {
      multiply({sources, 1, size}, scores, size, count, size, products);
      for (std::size_t i = 0; i < size * size; ++i) totals[i] += products[i];
    };
    multiply({frames, size, 1}, weights, count, size, size, sources);
    for (std::size_t first = 0; first < size; first += width)
      take_tanh(sources + first, scores + first, count, size, sums, first);
    add_products(sums.tanh_products);
    for (std::size_t i = 0; i < count * size; i += width) {
      const Floats source = Tiler::load_floats(sources + i);
      const Floats score = Tiler::load_floats(scores + i);
      Tiler::store_floats(source * source, sources + i);
      Tiler::store_floats(Floats(1.0F) - score * score, scores + i);
    }
    add_products(sums.slope_products);
  }

 private:
  using Floats = typename Tiler::Floats;
  // NOLINTNEXTLINE(bugprone-sizeof-expression): on the scalar back end, they are one type
  static constexpr std::size_t width = sizeof(Floats) / sizeof(float);
  static constexpr int together = SourceSums::rows_together;

  struct Strided {
    const float* values;
    std::size_t row_step;
    std::size_t term_step;
  };

  template <int registers>
  ERPMETER_APART static void multiply_tile(Strided left, const float* right, std::size_t terms,
                                           std::size_t columns, float* product) {
    Floats sums[together][registers];
    for (auto& row : sums) {
      for (Floats& sum : row) sum = Floats(0.0F);
    }
    for (std::size_t term = 0; term < terms; ++term) {
      Floats factors[registers];
      for (int r = 0; r < registers; ++r)
        factors[r] = Tiler::load_floats(right + term * columns + r * width);
      ERPMETER_UNROLL
      for (int row = 0; row < together; ++row) {
        const Floats value(left.values[row * left.row_step + term * left.term_step]);
        for (int r = 0; r < registers; ++r) sums[row][r] = sums[row][r] + value * factors[r];
      }
    }
    ERPMETER_UNROLL
    for (int row = 0; row < together; ++row) {
      for (int r = 0; r < registers; ++r)
        Tiler::store_floats(sums[row][r], product + row * columns + r * width);
    }
  }

  // The right factor is [term][column], and the product [row][column].
  static void multiply(Strided left, const float* right, std::size_t rows, std::size_t terms,
                       std::size_t columns, float* product) {
    for (std::size_t row = 0; row < rows; row += together) {
      const Strided part{left.values + row * left.row_step, left.row_step, left.term_step};
      std::size_t first = 0;
      for (; first + 2 * width <= columns; first += 2 * width)
        multiply_tile<2>(part, right + first, terms, columns, product + row * columns + first);
      if (first < columns)
        multiply_tile<1>(part, right + first, terms, columns, product + row * columns + first);
    }
  }

  // exp(-2x) - 1 for x >= 0, with only + and ×: a short series for x / 32, which is then doubled
  // five times. In this form doubling loses no digits. From x = 9 on it is -1 in float32.
  static Floats decay_of(Floats x) {
    using lanes::min;
    const Floats u = Floats(min(x, Floats(9.0F))) * Floats(-1.0F / 16);
    Floats decay = u * Floats(1.0F / 720);
    decay = u * (decay + Floats(1.0F / 120));
    decay = u * (decay + Floats(1.0F / 24));
    decay = u * (decay + Floats(1.0F / 6));
    decay = u * (decay + Floats(1.0F / 2));
    decay = u * (decay + Floats(1.0F));
    ERPMETER_UNROLL
    for (int doubling = 0; doubling < 5; ++doubling) decay = decay * (decay + Floats(2.0F));
    return decay;
  }

  ERPMETER_APART static void take_tanh(const float* sources, float* scores, std::size_t count,
                                       std::size_t size, const SourceSums& sums,
                                       std::size_t first) {
    using lanes::abs, lanes::select;
    Floats sizes(0.0F);
    Floats squares(0.0F);
    Floats rests(1.0F);
    for (std::size_t i = 0; i < count; ++i) {
      const Floats source = Tiler::load_floats(sources + i * size);
      const auto magnitude = Floats(abs(source));
      const Floats decay = decay_of(magnitude);
      const Floats twice_rest = decay + Floats(2.0F);
      const Floats below_zero = Tiler::divide_floats(decay, twice_rest);
      Tiler::store_floats(Floats(select(source < Floats(0.0F), below_zero, -below_zero)),
                          scores + i * size);
      sizes = sizes + magnitude;
      squares = squares + below_zero * below_zero;
      rests = rests * (twice_rest * Floats(0.5F));
    }
    float cells[3][width];
    Tiler::store_floats(sizes, cells[0]);
    Tiler::store_floats(squares, cells[1]);
    Tiler::store_floats(rests, cells[2]);
    for (std::size_t lane = 0; lane < width; ++lane) {
      sums.sizes[first + lane] += cells[0][lane];
      sums.tanh_squares[first + lane] += cells[1][lane];
      sums.rests[first + lane] *= cells[2][lane];
    }
  }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace erpmeter::cpu
