// One draw's statistics, and which of their points are connected.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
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

// Some strips of one draw, in order.
struct PointMap {
  struct Entry {
    std::uint32_t strip;  // counted over all channels
    std::uint32_t place;  // in the log
  };
  std::span<const Entry> entries;
  const double* log;

  // A draw's entries lie far apart, so this also fetches one that is soon to come.
  [[nodiscard]] const double* statistics_of(std::size_t entry) const {
    constexpr std::size_t lookahead = 24;
    const auto address = [&](std::size_t index) {
      return log + std::size_t{entries[index].place} * lanes::strip_points;
    };
    __builtin_prefetch(address(std::min(entry + lookahead, entries.size() - 1)));
    return address(entry);
  }

  // Of a map that has every strip: a channel's samples, and their padding.
  void copy_channel(int channel, const PointGraph& graph, double* statistics) const {
    const std::size_t strips = graph.strips_of_channel();
    for (std::size_t strip = 0; strip < strips; ++strip)
      std::memcpy(statistics + strip * lanes::strip_points, statistics_of(channel * strips + strip),
                  sizeof(double) * lanes::strip_points);
  }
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
