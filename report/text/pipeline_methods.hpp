// A pipeline in words: for a paper's methods, and for an ERPset's history.
#pragma once

#include <string>
#include <vector>

#include "engine/request/pipeline.hpp"

namespace erpmeter::report {

// The rate is the first recording's. `own_values` are the keys that a table sets for each person.
std::string pipeline_methods(const std::vector<engine::Step>& steps, double rate_hz,
                             const std::vector<std::string>& own_values);

// The keys that say how recordings are read, where they are not the usual ones.
std::string reading_history(engine::Pipeline pipeline);

// Lines that are comments to MATLAB. Files may be lost or changed, so they hold any equations too.
std::vector<std::string> step_history(const engine::Step& step);

}  // namespace erpmeter::report
