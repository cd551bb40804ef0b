// A test in the words of a results section.
#pragma once

#include <string>
#include <string_view>

#include "erpmeter/group.hpp"

namespace erpmeter::report {

// `measure` may be empty.
std::string sentence_of(const TestResult& result, std::string_view measure);

// With its unit, and the decimals that suit it.
std::string amount_text(double value, std::string_view unit);

std::string_view name_of(Tail tail);

}  // namespace erpmeter::report
