#include "io/tables/cells.hpp"

#include <fmt/compile.h>

#include <array>
#include <charconv>
#include <cmath>

#include "engine/support/text.hpp"

namespace erpmeter::io {
namespace {

void append_text(std::string& line, std::string_view text) {
  const std::string_view start = trim(text).substr(0, 1);
  const bool is_formula = start.find_first_of("=+-@") == 0 && !parse_number(text);
  // Spreadsheets in much of Europe split at semicolons.
  const bool needs_quotes = text.find_first_of(",;\"\t\r\n") != std::string_view::npos;
  if (needs_quotes) line += '"';
  if (is_formula) line += '\'';
  for (const char c : text) line.append(c == '"' ? 2 : 1, c == '\0' ? ' ' : c);
  if (needs_quotes) line += '"';
}

}  // namespace

void append_number(std::string& line, double value, std::optional<int> precision) {
  if (!std::isfinite(value)) {
    if (value < 0) line += '-';
    line += std::isnan(value) ? "NaN" : "Inf";
    return;
  }
  std::array<char, 352> digits;  // 309 before the point at most, and the greatest precision
  const char* end = precision ? std::to_chars(digits.begin(), digits.end(), value,
                                              std::chars_format::fixed, *precision)
                                    .ptr
                              : fmt::format_to(digits.data(), FMT_COMPILE("{}"), value);
  line.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

void append_cells(std::string& line, std::span<const Cell> cells, char separator,
                  std::optional<int> precision) {
  for (const Cell& cell : cells) {
    if (const auto* text = std::get_if<std::string_view>(&cell)) append_text(line, *text);
    if (const auto* number = std::get_if<double>(&cell)) append_number(line, *number);
    if (const auto* score = std::get_if<Measured>(&cell))
      append_number(line, score->value, precision);
    line += separator;
  }
}

}  // namespace erpmeter::io
