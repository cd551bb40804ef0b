// Numbers as a results section gives them.
#pragma once

#include <string>
#include <string_view>

namespace erpmeter::report {

// APA style has no leading zero on a number that cannot exceed 1.
std::string bounded_text(double value, int decimals);

// "p = .032", "p < .001".
std::string p_text(double p);

// With the decimals that suit the unit. The second gives the unit too.
std::string digits_of(double value, std::string_view unit);
std::string amount_text(double value, std::string_view unit);

}  // namespace erpmeter::report
