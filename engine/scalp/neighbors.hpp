// Which channels lie next to each other on the head. Only their directions count.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// Places in a list of channels, the lower first.
using ChannelPairs = std::vector<std::pair<std::size_t, std::size_t>>;

inline constexpr std::size_t fewest_for_usual_limit = 5;

// A limit that gives the channels of any cap about four to seven neighbours.
double usual_limit_degrees(std::span<const Position> cap);

ChannelPairs pairs_within(std::span<const Position> channels, double limit_degrees);

}  // namespace erpmeter::engine
