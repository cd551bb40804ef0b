// How much room text takes, found without a font, so that every machine lays a figure out alike.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::report {

// In font sizes: from one baseline to the next, and from a baseline to the middle of a digit.
inline constexpr double line_spacing = 1.25;
inline constexpr double half_digit = 0.36;

struct Type {
  double size;
  bool is_bold = false;

  [[nodiscard]] double line_height() const { return line_spacing * size; }
  [[nodiscard]] double width_of(std::string_view text) const;
  // Broken at blanks where it can be. What needs more lines ends in an ellipsis.
  [[nodiscard]] std::vector<std::string> wrapped(std::string_view text, double width,
                                                 std::size_t most_lines) const;
};

std::string capitalised(std::string text);
// "Amplitude (µV)".
std::string with_unit(std::string_view name, std::string_view unit);

}  // namespace erpmeter::report
