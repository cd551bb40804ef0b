#include "io/tables/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "base/text.hpp"

namespace erpmeter::io {
namespace {

// Spreadsheets in much of Europe split at semicolons.
bool needs_quotes(char c) {
  return c == ',' || c == ';' || c == '"' || static_cast<unsigned char>(c) < ' ';
}

bool looks_like_formula(std::string_view text) {
  text = trim(text);
  return !text.empty() && (text[0] == '=' || text[0] == '+' || text[0] == '-' || text[0] == '@') &&
         !parse_number(text);
}

void append_text(std::string& line, std::string_view text) {
  const bool is_quoted = std::ranges::any_of(text, needs_quotes);
  if (is_quoted) line += '"';
  if (looks_like_formula(text)) line += '\'';
  if (!is_quoted) {
    line += text;
    return;
  }
  for (const char c : text) line.append(c == '"' ? 2 : 1, c == '\0' ? ' ' : c);
  line += '"';
}

}  // namespace

void append_number(std::string& line, double value, std::optional<int> precision) {
  if (!std::isfinite(value)) {
    if (value < 0) line += '-';
    line += std::isnan(value) ? "NaN" : "Inf";
    return;
  }
  std::array<char, 352> digits;  // 309 before the point at most, and the greatest precision
  char* const first = digits.begin();
  const char* end = nullptr;
  if (precision) {
    end = std::to_chars(first, digits.end(), value, std::chars_format::fixed, *precision).ptr;
  } else if (std::abs(value) < 1e15 &&
             value == static_cast<double>(static_cast<std::int64_t>(value))) {
    end = std::to_chars(first, digits.end(), static_cast<std::int64_t>(value)).ptr;  // never 1e+05
  } else {
    end = std::to_chars(first, digits.end(), value).ptr;
  }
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
