// Writes a tile's scores, as kernels/lanes/evaluate.hpp describes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "kernels/lanes/lane.hpp"

namespace erpmeter::cpu {

template <class Tiler>
struct TileStore {
  using V = typename Tiler::Lane;
  static constexpr int width = Tiler::width;
  static constexpr unsigned all = (1U << width) - 1;

  unsigned wanted_lanes;  // as bits
  std::size_t lane_stride;
  std::size_t upcoming;  // how far on a later tile will write

  [[nodiscard]] TileStore only(lanes::Mask<V> wanted) const {
    std::array<double, width> cells;
    using lanes::keep;
    Tiler::store_to(keep(wanted, V(1.0)), cells.data());
    unsigned kept = 0;
    for (int lane = 0; lane < width; ++lane) kept |= cells[lane] == 0 ? 0 : 1U << lane;
    return {wanted_lanes & kept, lane_stride, upcoming};
  }

  template <class Cell>
  void operator()(V values, Cell* destination) const {
    constexpr bool is_double = std::is_same_v<Cell, double>;
    // A store that misses the cache holds up all later ones.
    __builtin_prefetch(destination + upcoming, 1);
    if constexpr (is_double) {
      if (wanted_lanes == all && lane_stride == 1) return Tiler::store_to(values, destination);
    }
    // The addition leaves a whole number in a double's lowest bits.
    std::array<double, width> cells;
    Tiler::store_to(is_double ? values : values + V(0x1p52), cells.data());
    const auto store = [&, stride = lane_stride](unsigned bits) {
      for (int lane = 0; lane < width; ++lane) {
        using Bits = std::conditional_t<is_double, double, std::uint64_t>;
        if ((bits >> lane & 1) != 0)
          destination[lane * stride] = static_cast<Cell>(__builtin_bit_cast(Bits, cells[lane]));
      }
    };
    // The constant spares the usual case its tests.
    wanted_lanes == all ? store(all) : store(wanted_lanes);
  }
};

}  // namespace erpmeter::cpu
