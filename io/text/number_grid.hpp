// A text table that is mostly numbers, as ERPLAB exports it or a spreadsheet saves it again.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::io {

struct GridCell {
  std::string text;
  std::optional<double> number;
  std::size_t line = 0;

  [[nodiscard]] int decimals() const;
};

struct NumberGrid {
  std::vector<std::vector<GridCell>> rows;  // all of one length
  bool ends_lines_with_tab = false;
};

// Whether the text's last line is mostly numbers.
bool ends_in_numbers(std::string_view text);

// Passes over blank lines, comments and a title.
NumberGrid parse_number_grid(std::string_view text);

}  // namespace erpmeter::io
