// Numbers and text as cells of a CSV or TSV file.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

namespace erpmeter::io {

// A number that the output's precision applies to.
struct Measured {
  double value;
};

using Cell = std::variant<std::string_view, double, Measured>;

// With no precision, the fewest digits that read back as the same double.
void append_number(std::string& line, double value, std::optional<int> precision = std::nullopt);

// Each cell is followed by the separator. Text is quoted where needed, and goes behind an
// apostrophe where a spreadsheet would take it for a formula.
void append_cells(std::string& line, std::span<const Cell> cells, char separator,
                  std::optional<int> precision);

}  // namespace erpmeter::io
