// Measures and statuses in the words of a paper.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/scores.hpp"

namespace erpmeter::report {

// "local negative peak latency", "50% positive-area latency".
std::string title_of(const Measure& measure);

std::string peak_definition(const Measure& measure, double neighborhood_ms);
// What the title means, as a noun phrase. `neighborhood_ms` is for a local peak.
std::string definition_of(const Measure& measure, double neighborhood_ms);

std::string_view meaning_of(Status status);

// To one decimal, with a true minus sign.
std::string rounded_text(double number);

// "300 to 600 ms", or one time.
std::string window_text(const Window& window, std::string_view unit);

// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& items);

}  // namespace erpmeter::report
