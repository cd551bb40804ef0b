#pragma once

namespace erpmeter::engine {

// The event that a trial is locked to.
struct TrialEvent {
  int bin = 0;  // from 0
  double time_s = 0;
  bool is_rejected = false;
};

}  // namespace erpmeter::engine
