#include "engine/scalp/neighbors.hpp"

#include <algorithm>

#include "base/median.hpp"
#include "engine/data/positions.hpp"

namespace erpmeter::engine {

double usual_limit_degrees(std::span<const Position> cap) {
  constexpr double allowance = 1.2;
  std::vector<double> to_fourth_nearest;
  std::vector<double> angles(cap.size());
  for (const Position& own : cap) {
    std::ranges::transform(cap, angles.begin(),
                           [&](const Position& other) { return degrees_between(own, other); });
    // The nearest of all is the channel itself.
    const auto fourth = angles.begin() + fewest_for_usual_limit - 1;
    std::ranges::nth_element(angles, fourth);
    to_fourth_nearest.push_back(*fourth);
  }
  return allowance * median_of(to_fourth_nearest);
}

ChannelPairs pairs_within(std::span<const Position> channels, double limit_degrees) {
  constexpr double rounding_degrees = 1e-6;
  ChannelPairs pairs;
  for (std::size_t a = 0; a < channels.size(); ++a) {
    for (std::size_t b = a + 1; b < channels.size(); ++b) {
      if (degrees_between(channels[a], channels[b]) <= limit_degrees + rounding_degrees)
        pairs.emplace_back(a, b);
    }
  }
  return pairs;
}

}  // namespace erpmeter::engine
