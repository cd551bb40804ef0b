// Windows and baselines, as people write them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

// One time, or two as in 300:600, [300 600], 300-600, 300,600 or "300 to 600 ms".
Window parse_window(std::string_view text);
// The same, but nothing instead of a refusal.
std::optional<Window> try_window(std::string_view typed);

// One number, or a start, step and end as in MATLAB: 100:50:400. Nothing if they would be too many.
std::optional<std::vector<double>> try_steps(std::string_view text, std::size_t most);

// A word such as "pre", or two times. One that is left out, as in ":-50", is the epoch's end.
Baseline parse_baseline(std::string_view text);

}  // namespace erpmeter::engine
