// Tidying, moving and adding the events of a recording.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <vector>

#include "engine/data/event_list.hpp"
#include "engine/request/steps.hpp"

namespace erpmeter::engine {

using Events = std::vector<Event>;

// Types as someone typed them. Blanks do not count, and "R*" is every type that starts with R.
// As in MNE, "face" is also "face/left".
class EventTypes {
 public:
  explicit EventTypes(const Texts& types);

  // By its type, or by the label that an event list gave it.
  [[nodiscard]] bool includes(const Event& event) const;

 private:
  [[nodiscard]] bool includes(std::string_view type) const;

  std::set<std::string> whole_;
  Texts starts_;
};

// Such as "11, 12, S  1", for messages.
std::string types_present(const Events& events);

// As EEGLAB does: sorts them, drops those outside the data, and merges boundaries at one latency.
void tidy(Events& events, std::size_t samples, Texts& warnings);

// Each leaves them to be tidied.
void shift(Events& events, const ShiftEvents& step, double rate_hz, std::size_t samples,
           Texts& warnings);
void insert_near_events(Events& events, const InsertEvents& step, double rate_hz, Texts& warnings);
// `passes` says of each sample whether all channels pass their thresholds.
void insert_at_threshold(Events& events, const InsertEvents& step, double rate_hz,
                         const std::vector<bool>& passes, Texts& warnings);

}  // namespace erpmeter::engine
