// One draw's statistics, and which of their points are connected.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/scalp/neighbors.hpp"
#include "kernels/lanes/points.hpp"

namespace erpmeter::engine {

// Connected are successive samples of one channel, and neighbouring channels at one sample.
struct PointGraph {
  int channels = 0;
  int samples = 0;
  ChannelPairs neighbors{};
  bool is_two_sided = true;  // otherwise negative statistics form no clusters

  [[nodiscard]] std::size_t points() const { return static_cast<std::size_t>(channels) * samples; }
  [[nodiscard]] int strips_of_channel() const { return (samples - 1) / lanes::strip_points + 1; }
};

// Some strips, in order, as lanes::PointMaps has them.
struct PointMap {
  std::span<const int> strips;
  const double* statistics;
};

// For sets that grow by merging, in which each member has a `parent`. It halves the path as it
// goes.
template <class Member>
int root_of(int member, Member* members) {
  while (members[member].parent != member)
    member = members[member].parent = members[members[member].parent].parent;
  return member;
}

}  // namespace erpmeter::engine
