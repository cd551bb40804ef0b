// Other ways to draw the epochs that a bootstrap has gathered.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "engine/resampling/resampling.hpp"

namespace erpmeter::engine {

struct Deal {
  std::uint64_t draws = 0;
  std::uint64_t seed = 1;
  lanes::Shuffle shuffle = lanes::Shuffle::bootstrap;  // or one of the halves
  std::size_t trials = 0;          // that a bootstrap draws from each bin; 0 for as many as it has
  std::uint32_t first_stream = 0;  // people whose draws must be independent each get their own
};

// Each bin's epochs still make an average, however many of them are drawn.
std::shared_ptr<const Resampling> dealt(std::shared_ptr<const Resampling> bootstrap,
                                        const Deal& deal);

}  // namespace erpmeter::engine
