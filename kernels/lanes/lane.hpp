// The lane type: one sample of as many waveforms as a back end measures at once.
//
// A lane type V converts from double and has + - * /, ordered comparisons that give a Mask<V>
// with && || ! !=, and the functions below. This file makes `double` one, for the scalar back end
// and for a CUDA thread; kernels/cpu/vector_lane.hpp does the same for vectors.
//
// No lane's result may depend on another lane. any() only skips work that would change nothing.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>

// Lanes stay in registers only if everything is inlined. With sanitizers that takes minutes.
#ifdef ERPMETER_SANITIZE
#define ERPMETER_FLATTEN
#else
#define ERPMETER_FLATTEN [[gnu::flatten]]
#endif

#ifdef __CUDACC__
#define ERPMETER_LANE __host__ __device__ inline
#define ERPMETER_RARELY ERPMETER_LANE
#define ERPMETER_APART ERPMETER_LANE
#define ERPMETER_UNROLL
#else
#define ERPMETER_LANE inline
// Keeps the less usual measures out of the loop that runs the usual ones.
#define ERPMETER_RARELY [[gnu::noinline]] inline
// Gives a hot loop all the registers.
#define ERPMETER_APART [[gnu::noinline]] ERPMETER_FLATTEN inline
#define ERPMETER_UNROLL _Pragma("GCC unroll 8")
#endif

namespace erpmeter::lanes {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

template <class V>
using Mask = decltype(V() < V());

// Consecutive samples in scratch memory, [sample][lane].
template <class V>
struct Rows {
  V* data;
  // CUDA threads interleave their rows, so that a warp's accesses coalesce. Vectors are adjacent.
  std::ptrdiff_t stride = 1;

  ERPMETER_LANE V& operator[](int row) const {
    return data[std::is_same_v<V, double> ? row * stride : row];
  }
  [[nodiscard]] ERPMETER_LANE Rows from(int row) const { return {&(*this)[row], stride}; }
};

ERPMETER_LANE double select(bool mask, double yes, double no) { return mask ? yes : no; }
ERPMETER_LANE double keep(bool mask, double x) { return mask ? x : 0.0; }
// Only from 2^52 to 2^53, where adding one to a double adds one to its bits.
ERPMETER_LANE double increment(bool mask, double x) { return mask ? x + 1 : x; }
ERPMETER_LANE bool any(bool mask) { return mask; }
// Instruction sets disagree on max and min of a NaN: use them only where a NaN voids the score.
ERPMETER_LANE double max(double a, double b) { return a > b ? a : b; }
ERPMETER_LANE double min(double a, double b) { return a < b ? a : b; }
ERPMETER_LANE double abs(double x) { return std::fabs(x); }
ERPMETER_LANE double sqrt(double x) { return std::sqrt(x); }
ERPMETER_LANE double floor(double x) { return std::floor(x); }
ERPMETER_LANE double round_to_float32(double x) { return static_cast<float>(x); }

// Indices are whole numbers held in a lane, and must be in range even where the data is NaN.
ERPMETER_LANE double gather(Rows<double> rows, double index) {
  return rows[static_cast<int>(index)];
}
ERPMETER_LANE void scatter(Rows<double> rows, double index, double value) {
  rows[static_cast<int>(index)] = value;
}
ERPMETER_LANE double lookup(const double* table, double index) {
  return table[static_cast<int>(index)];
}

template <class V>
ERPMETER_LANE Mask<V> is_finite(V x) {
  return abs(x) < V(infinity);
}

template <class V>
ERPMETER_LANE Mask<V> no_lanes() {
  return V(1.0) < V(0.0);
}

// A NaN becomes `least`.
template <class V>
ERPMETER_LANE V clamp(V x, V least, V most) {
  return min(select(x > least, x, least), most);
}

// Counts in each lane, without waiting for a floating-point addition.
template <class V>
class Tally {
 public:
  ERPMETER_LANE void add(Mask<V> lanes) { shifted_ = increment(lanes, shifted_); }
  [[nodiscard]] ERPMETER_LANE V total() const { return shifted_ - V(0x1p52); }

 private:
  V shifted_ = V(0x1p52);
};

// To the nearest whole number, which adding 1.5 × 2^52 does.
template <class V>
ERPMETER_LANE V rounded(V x) {
  const V shift(0x1.8p52);
  return (x + shift) - shift;
}

// Halfway between two indices, rounded up.
template <class V>
ERPMETER_LANE V middle(V low, V high) {
  return rounded((low + high + V(0.5)) * V(0.5));
}

// Unlike floor(), it also takes negative numbers.
template <class V>
ERPMETER_LANE V rounded_down(V x) {
  const V nearest = rounded(x);
  return select(nearest > x, nearest - V(1.0), nearest);
}

template <class V>
ERPMETER_LANE V sign_of(V x) {
  return select(x > V(0.0), V(1.0), select(x < V(0.0), V(-1.0), V(0.0)));
}

}  // namespace erpmeter::lanes
