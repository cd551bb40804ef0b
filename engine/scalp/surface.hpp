// From a value at each channel to one at each point of a map.
#pragma once

#include <span>
#include <vector>

#include "engine/data/matrix.hpp"
#include "engine/scalp/contours.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// With fewer, a surface would show mostly guesses.
inline constexpr std::size_t fewest_for_surface = 16;

// Not MEG or a trigger, and by its label no channel of the eyes, heart or muscles.
bool is_scalp_channel(const Channel& channel);

class ScalpSurface {
 public:
  // `side` is the number of points across.
  ScalpSurface(const std::vector<Position>& channels, int side);

  // Where it ends, in the projection. The grid covers that.
  [[nodiscard]] const Polyline& edge() const { return edge_; }
  [[nodiscard]] Field field_of(std::span<const double> values) const;

 private:
  Polyline edge_;
  Field grid_;
  Matrix weights_;
};

}  // namespace erpmeter::engine
