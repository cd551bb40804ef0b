// The lane type of the vector back ends.
//
// `Isa` describes an instruction set: its xsimd `Batch`, how many `registers` make a lane, and
// widen(), narrow(), round_to_float32(), keep(), increment(), gather() and transpose(). Each is
// declared in an unnamed namespace, which gives all code instantiated with it internal linkage: the
// linker cannot mix instruction sets.
#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <xsimd/xsimd.hpp>

#include "kernels/lanes/lane.hpp"

namespace erpmeter::cpu {

// Builds a Result from part(0), part(1)..., one for each register.
template <class Result, class Part>
[[gnu::always_inline]] inline Result per_register(Part part) {
  return [&]<std::size_t... r>(std::index_sequence<r...>) {
    return Result(std::in_place, part(r)...);
  }
  (std::make_index_sequence<std::tuple_size_v<typename Result::Parts>>());
}

template <class Isa>
struct VectorMask {
  using Parts = std::array<typename Isa::Batch::batch_bool_type, Isa::registers>;
  Parts parts;

  VectorMask() = default;
  // g++ 12 makes the default copy, of the whole struct, through the stack.
  VectorMask(const VectorMask& other) { *this = other; }
  VectorMask& operator=(const VectorMask& other) {
    for (int r = 0; r < Isa::registers; ++r) parts[r].data = other.parts[r].data;
    return *this;
  }
  template <class... Masks>
  explicit VectorMask(std::in_place_t, const Masks&... registers) : parts{registers...} {}

  friend VectorMask operator&&(const VectorMask& a, const VectorMask& b) {
    return per_register<VectorMask>([&](auto r) { return a.parts[r] && b.parts[r]; });
  }
  friend VectorMask operator||(const VectorMask& a, const VectorMask& b) {
    return per_register<VectorMask>([&](auto r) { return a.parts[r] || b.parts[r]; });
  }
  friend VectorMask operator!(const VectorMask& a) {
    return per_register<VectorMask>([&](auto r) { return !a.parts[r]; });
  }
  // In xsimd 8, ^ is wrong for AVX-512's masks of bits, and != is wrong for SSE2's masks.
  friend VectorMask operator!=(const VectorMask& a, const VectorMask& b) {
    constexpr bool are_bits = sizeof(typename Parts::value_type) < sizeof(typename Isa::Batch);
    return per_register<VectorMask>([&](auto r) {
      if constexpr (are_bits) return a.parts[r] != b.parts[r];
      return a.parts[r] ^ b.parts[r];
    });
  }
  friend bool any(const VectorMask& a) {
    auto merged = a.parts[0];
    for (int r = 1; r < Isa::registers; ++r) merged = merged || a.parts[r];
    return xsimd::any(merged);
  }
};

// Every sweep along time is one chain of dependent operations. A lane of several registers gives
// the CPU independent chains to overlap.
template <class Isa>
struct VectorLane {
  using Batch = typename Isa::Batch;
  using Mask = VectorMask<Isa>;
  using Parts = std::array<Batch, Isa::registers>;
  static constexpr int batch_width = Batch::size;
  static constexpr int width = batch_width * Isa::registers;

  Parts parts;

  VectorLane() = default;
  // As for a mask.
  VectorLane(const VectorLane& other) { *this = other; }
  VectorLane& operator=(const VectorLane& other) {
    for (int r = 0; r < Isa::registers; ++r) parts[r].data = other.parts[r].data;
    return *this;
  }
  template <class... Batches>
  explicit VectorLane(std::in_place_t, const Batches&... registers) : parts{registers...} {}
  explicit VectorLane(double value)
      : VectorLane(per_register<VectorLane>([=](auto) { return Batch(value); })) {}

  static VectorLane load(const double* source) {
    return per_register<VectorLane>(
        [=](auto r) { return Batch::load_unaligned(source + r * batch_width); });
  }
  friend void store(const VectorLane& a, double* destination) {
    for (std::size_t r = 0; r < Isa::registers; ++r) {
      a.parts[r].store_unaligned(destination + r * batch_width);
    }
  }

#define ERPMETER_BINARY(Result, name, expression)                      \
  friend Result name(const VectorLane& a, const VectorLane& b) {       \
    return per_register<Result>([&](auto r) { return (expression); }); \
  }
  ERPMETER_BINARY(VectorLane, operator+, a.parts[r] + b.parts[r])
  ERPMETER_BINARY(VectorLane, operator-, a.parts[r] - b.parts[r])
  ERPMETER_BINARY(VectorLane, operator*, a.parts[r] * b.parts[r])
  ERPMETER_BINARY(VectorLane, operator/, a.parts[r] / b.parts[r])
  ERPMETER_BINARY(VectorLane, max, xsimd::max(a.parts[r], b.parts[r]))
  ERPMETER_BINARY(VectorLane, min, xsimd::min(a.parts[r], b.parts[r]))
  ERPMETER_BINARY(Mask, operator<, a.parts[r] < b.parts[r])
  ERPMETER_BINARY(Mask, operator<=, a.parts[r] <= b.parts[r])
  ERPMETER_BINARY(Mask, operator>, b.parts[r] < a.parts[r])
  ERPMETER_BINARY(Mask, operator>=, b.parts[r] <= a.parts[r])
  ERPMETER_BINARY(Mask, operator==, a.parts[r] == b.parts[r])
#undef ERPMETER_BINARY

  friend VectorLane select(const Mask& mask, const VectorLane& yes, const VectorLane& no) {
    return per_register<VectorLane>(
        [&](auto r) { return xsimd::select(mask.parts[r], yes.parts[r], no.parts[r]); });
  }
  friend VectorLane keep(const Mask& mask, const VectorLane& a) {
    return per_register<VectorLane>([&](auto r) { return Isa::keep(mask.parts[r], a.parts[r]); });
  }
  friend VectorLane increment(const Mask& mask, const VectorLane& a) {
    return per_register<VectorLane>(
        [&](auto r) { return Isa::increment(mask.parts[r], a.parts[r]); });
  }
  friend VectorLane abs(const VectorLane& a) {
    return per_register<VectorLane>([&](auto r) { return xsimd::abs(a.parts[r]); });
  }
  friend VectorLane sqrt(const VectorLane& a) {
    return per_register<VectorLane>([&](auto r) { return xsimd::sqrt(a.parts[r]); });
  }
  friend VectorLane round_to_float32(const VectorLane& a) {
    return per_register<VectorLane>([&](auto r) { return Isa::round_to_float32(a.parts[r]); });
  }
  // For indices, so 0 <= a < 2^52: adding 2^52 rounds to a whole number, even without SSE4.
  friend VectorLane floor(const VectorLane& a) {
    const VectorLane shift(0x1p52);
    const VectorLane nearest = (a + shift) - shift;
    return select(nearest > a, nearest - VectorLane(1.0), nearest);
  }

  friend VectorLane gather(lanes::Rows<VectorLane> rows, const VectorLane& index) {
    return pick<width>(reinterpret_cast<const double*>(rows.data), index);
  }
  friend void scatter(lanes::Rows<VectorLane> rows, const VectorLane& index,
                      const VectorLane& values) {
    std::array<double, width> indices;
    std::array<double, width> cells;
    store(index, indices.data());
    store(values, cells.data());
    for (int lane = 0; lane < width; ++lane)
      reinterpret_cast<double*>(&rows[static_cast<int>(indices[lane])])[lane] = cells[lane];
  }
  friend VectorLane lookup(const double* table, const VectorLane& index) {
    return pick<1>(table, index);
  }

 private:
  // Lane l gets column l of its row; a table has a single column for all lanes.
  template <int columns>
  static VectorLane pick(const double* source, const VectorLane& index) {
    static constexpr std::array<double, 8> places{0, 1, 2, 3, 4, 5, 6, 7};
    return per_register<VectorLane>([&](auto r) {
      if constexpr (columns == 1) return Isa::gather(source, index.parts[r]);
      return Isa::gather(source + r * batch_width,
                         index.parts[r] * Batch(columns) + Batch::load_unaligned(places.data()));
    });
  }
};

}  // namespace erpmeter::cpu
