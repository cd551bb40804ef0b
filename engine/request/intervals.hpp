// Windows and baselines, as people write them.
#pragma once

#include <optional>
#include <string_view>

#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

// One time, or two as in 300:600, [300 600], 300-600, 300,600 or "300 to 600 ms".
Window parse_window(std::string_view text);
// The same, but nothing instead of a refusal.
std::optional<Window> try_window(std::string_view typed);

// A word such as "pre", or two times. One that is left out, as in ":-50", is the epoch's end.
Baseline parse_baseline(std::string_view text);

}  // namespace erpmeter::engine
