// The lane type of the vector back ends.
//
// `Isa` describes an instruction set: its xsimd `Batch`, how many `registers` make a lane, and
// widen(), round_to_float32() and transpose(). Each is declared in an unnamed namespace, which
// gives all code instantiated with it internal linkage: the linker cannot mix instruction sets.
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
    return Result(typename Result::Parts{part(r)...});
  }
  (std::make_index_sequence<std::tuple_size_v<typename Result::Parts>>());
}

template <class Isa>
struct VectorMask {
  using Parts = std::array<typename Isa::Batch::batch_bool_type, Isa::registers>;
  Parts parts;

  VectorMask() = default;
  explicit VectorMask(const Parts& registers) : parts(registers) {}

  friend VectorMask operator&&(VectorMask a, VectorMask b) {
    return per_register<VectorMask>([&](auto r) { return a.parts[r] && b.parts[r]; });
  }
  friend VectorMask operator||(VectorMask a, VectorMask b) {
    return per_register<VectorMask>([&](auto r) { return a.parts[r] || b.parts[r]; });
  }
  friend VectorMask operator!(VectorMask a) {
    return per_register<VectorMask>([&](auto r) { return !a.parts[r]; });
  }
  friend bool any(VectorMask a) {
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
  explicit VectorLane(const Parts& registers) : parts(registers) {}
  explicit VectorLane(double value)
      : VectorLane(per_register<VectorLane>([=](auto) { return Batch(value); })) {}

  static VectorLane load(const double* source) {
    return per_register<VectorLane>(
        [=](auto r) { return Batch::load_unaligned(source + r * batch_width); });
  }
  friend void store(VectorLane a, double* destination) {
    for (int r = 0; r < Isa::registers; ++r)
      a.parts[r].store_unaligned(destination + r * batch_width);
  }

#define ERPMETER_BINARY(Result, name, expression)                      \
  friend Result name(VectorLane a, VectorLane b) {                     \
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

  friend VectorLane select(Mask mask, VectorLane yes, VectorLane no) {
    return per_register<VectorLane>(
        [&](auto r) { return xsimd::select(mask.parts[r], yes.parts[r], no.parts[r]); });
  }
  friend VectorLane abs(VectorLane a) {
    return per_register<VectorLane>([&](auto r) { return xsimd::abs(a.parts[r]); });
  }
  friend VectorLane sqrt(VectorLane a) {
    return per_register<VectorLane>([&](auto r) { return xsimd::sqrt(a.parts[r]); });
  }
  friend VectorLane round_to_float32(VectorLane a) {
    return per_register<VectorLane>([&](auto r) { return Isa::round_to_float32(a.parts[r]); });
  }
  // For indices, so 0 <= a < 2^52: adding 2^52 rounds to a whole number, even without SSE4.
  friend VectorLane floor(VectorLane a) {
    const VectorLane shift(0x1p52);
    const VectorLane nearest = (a + shift) - shift;
    return select(nearest > a, nearest - VectorLane(1.0), nearest);
  }

  friend VectorLane gather(lanes::Rows<VectorLane> rows, VectorLane index) {
    return pick<width>(reinterpret_cast<const double*>(rows.data), index);
  }
  friend VectorLane lookup(const double* table, VectorLane index) { return pick<1>(table, index); }

 private:
  // Lane l gets column l of its row; a table has a single column for all lanes.
  template <int columns>
  static VectorLane pick(const double* source, VectorLane index) {
    std::array<double, width> cells;
    store(index, cells.data());
    for (int lane = 0; lane < width; ++lane) {
      cells[lane] = source[static_cast<std::ptrdiff_t>(cells[lane]) * columns + lane % columns];
    }
    return load(cells.data());
  }
};

}  // namespace erpmeter::cpu
