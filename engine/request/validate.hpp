// The checks of a request that need no data.
#pragma once

#include <string>

#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

inline constexpr int most_interp = 1000;

void validate(const Measure& measure);
void validate(const Request& request);
void validate(const Plan& plan);

// As typed: "300:600".
std::string to_text(const Window& window);

}  // namespace erpmeter::engine
