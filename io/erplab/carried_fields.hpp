#pragma once

#include <vector>

#include "io/mat/writer.hpp"

namespace erpmeter {

// Kept as MAT bytes, so that fields which erpmeter knows nothing of survive a round trip.
struct CarriedFields {
  std::vector<io::mat::Fields> channel_locations;  // one for each channel, or none
  std::vector<io::mat::Fields> event_lists;        // one for each source dataset
};

}  // namespace erpmeter
