// Kept as MAT bytes, so that fields which erpmeter knows nothing of survive a round trip.
#pragma once

#include <optional>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "io/mat/writer.hpp"

namespace erpmeter {

struct CarriedLocation {
  io::mat::Fields fields;
  std::optional<Position> position;  // what they say
};

struct CarriedFields {
  std::vector<io::mat::Fields> event_lists;  // one for each source dataset
};

}  // namespace erpmeter

namespace erpmeter::io {

// For an ERPset that is made of several.
inline void add_event_lists(CarriedFields& all, const Erpset& erpset) {
  if (!erpset.carried) return;
  const std::vector<mat::Fields>& lists = erpset.carried->event_lists;
  all.event_lists.insert(all.event_lists.end(), lists.begin(), lists.end());
}

}  // namespace erpmeter::io
