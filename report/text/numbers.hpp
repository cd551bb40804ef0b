// Numbers as a results section gives them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace erpmeter::report {

// APA style has no leading zero on a number that cannot exceed 1.
std::string bounded_text(double value, int decimals);

// "p = .032", "p < .001".
std::string p_text(double p);
// Of an alpha or the like, with just its own digits: ".05", ".001".
std::string level_text(double level);

// With the decimals that suit the unit. The second gives the unit too.
std::string digits_of(double value, std::string_view unit);
std::string amount_text(double value, std::string_view unit);
// "95% CI [21.0, 35.2]".
std::string interval_text(double low, double high, std::string_view unit);

// To three or four digits, without the unit.
std::string frequency_text(double hz);

// With a decimal only if it is Welch's.
std::string df_text(double df);

// "all 1024 arrangements", "10000 random draws, seed 1".
std::string draws_text(std::uint64_t draws, bool is_exact, std::uint64_t seed);

}  // namespace erpmeter::report
