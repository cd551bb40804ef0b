// Where a recording's epochs were cut, and which of them are marked.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "engine/data/event_list.hpp"

namespace erpmeter::engine {

struct Epoching {
  struct Cut {
    std::size_t home = 0;  // the row that it is locked to
    // The rows that lie in it.
    std::size_t first_row = 0;
    std::size_t end_row = 0;
    bool is_marked = false;
    std::vector<std::string> marked_channels{};  // by label, as later steps may renumber them
  };

  TimeAxis axis;
  std::ptrdiff_t first_sample = 0;  // counted from the event
  std::vector<Cut> cuts{};

  [[nodiscard]] std::size_t length() const { return axis.times_ms.size(); }
};

}  // namespace erpmeter::engine
