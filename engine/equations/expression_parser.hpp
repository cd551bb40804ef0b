// The right side of an equation, with MATLAB's precedence.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/equations/scanner.hpp"

namespace erpmeter::engine {

using ChannelGroups = std::map<std::string, std::vector<Mention>, std::less<>>;

// Stops at the first thing that cannot continue the expression.
Expression parse_expression(Scanner& scanner, Subject subject, const ChannelGroups& groups);

}  // namespace erpmeter::engine
