// Small tools for the UTF-8 text that people type.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/error.hpp"

namespace erpmeter {

// Removes blanks, tabs, line ends and no-break spaces from both ends.
std::string_view trim(std::string_view text);

std::string lower_ascii(std::string_view text);

// Each piece is trimmed.
std::vector<std::string_view> split(std::string_view text, char separator);

std::string replaced(std::string_view text, char from, char to);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);

// What stands between runs of any of the separators.
std::vector<std::string_view> words_of(std::string_view text, std::string_view separators = " \t");

// Turns control characters into blanks.
std::string one_line(std::string_view text);

// Whether it has only ASCII letters, digits and these signs, and at least one.
bool is_made_of(std::string_view word, std::string_view signs);

std::size_t character_count(std::string_view text);
void append_utf8(std::string& text, char32_t character);

// The whole text as a finite number, or nothing.
std::optional<double> parse_number(std::string_view text);
std::optional<int> parse_integer(std::string_view text);

// Orders runs of digits by their value, so that S2 comes before S10.
bool natural_less(std::string_view a, std::string_view b);

// Counts a swap of two adjacent letters as one slip.
std::size_t edit_distance(std::string_view a, std::string_view b);

// "1 bin", "2 bins".
std::string counted(std::size_t count, std::string_view noun);

using detail::suggest, detail::suggest_nearest;

}  // namespace erpmeter
