// The result of an ICA, as EEGLAB keeps it.
#pragma once

#include <string>
#include <vector>

#include "engine/data/matrix.hpp"

namespace erpmeter::engine {

// The components' time courses are weights × sphere × the channels.
struct Decomposition {
  std::vector<std::string> channels{};  // by label, as steps may renumber them
  Matrix weights{};
  Matrix sphere{};
  Matrix maps{};  // icawinv, with a column for each component; if empty, the pseudo-inverse
  std::vector<bool> ticked{};  // for removal, in EEGLAB; it may be empty
  // Why it is of no use, and the remedy. That matters only to a step that needs it.
  std::string fault{};
  // What has happened since that it may not suit. That too is said only when it is used.
  std::vector<std::string> doubts{};

  [[nodiscard]] std::size_t components() const { return weights.rows; }
  bool operator==(const Decomposition&) const = default;
};

}  // namespace erpmeter::engine
