// From the equations of a transform to lists of statements.
#pragma once

#include <vector>

#include "engine/equations/syntax.hpp"
#include "erpmeter/transform.hpp"

namespace erpmeter::engine {

// In the order in which they run. An error gives the file, line and column.
std::vector<StatementList> parse_equations(const Transform& transform);

}  // namespace erpmeter::engine
