// What a user can say about how recordings are read.
#pragma once

#include <string>

namespace erpmeter::engine {

struct Reading {
  std::string channels{};  // numbers or labels; empty for all, or for those at the highest rate
  unsigned trigger_mask = 0xFFFF;  // the bits of a trigger channel that are the event's code
  std::string event_column{};      // of BIDS' events.tsv; by default value, or else trial_type
};

}  // namespace erpmeter::engine
