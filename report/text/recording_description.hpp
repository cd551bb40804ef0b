// What `info` prints of a continuous recording.
#pragma once

#include <string>

#include "engine/data/recording.hpp"

namespace erpmeter::report {

// Several are joined by join_descriptions().
std::string describe(const engine::Recording& recording, bool wants_json);

}  // namespace erpmeter::report
