// ERPLAB's text form of an event list.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/data/epoching.hpp"

namespace erpmeter::io {

// The recording must have a list. The step that made the list writes its descriptions as they
// were typed, and later ones as they are stored.
std::string event_list_text(const engine::Recording& recording, bool has_typed_descriptions);

struct RecordingExtent {
  double rate_hz;
  std::size_t samples;
};

// Without an extent it only checks the text. An error gives the line.
engine::EventList parse_event_list(std::string_view text, std::optional<RecordingExtent> extent,
                                   std::vector<std::string>& warnings);

}  // namespace erpmeter::io
