// Room for the maps of a few draws, which a kernel logs and a reduction then reads one by one.
#pragma once

#include <functional>
#include <vector>

#include "engine/pointwise/point_map.hpp"
#include "erpmeter/buffer.hpp"

namespace erpmeter::engine {

class MapStore {
 public:
  // Only as much of its memory is touched as the log takes.
  MapStore(std::size_t strips, std::size_t most_draws);

  void fill(double key_floor, const std::function<void(const lanes::PointMaps&)>& kernel);
  [[nodiscard]] PointMap map(std::size_t draw) const;

 private:
  std::vector<std::size_t> ends_;
  Buffer<std::uint16_t> draws_;
  Buffer<double> statistics_;
  Buffer<PointMap::Entry> by_draw_;
  std::vector<std::size_t> starts_;  // of each draw in that, and then the end
};

}  // namespace erpmeter::engine
