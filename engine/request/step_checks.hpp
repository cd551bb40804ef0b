// What can be wrong with one step's keys, whatever the data.
#pragma once

#include <set>

#include "engine/request/steps.hpp"

namespace erpmeter::engine {

using GivenKeys = std::set<Text>;

void check_keys(const Action& action, const GivenKeys& given);

}  // namespace erpmeter::engine
