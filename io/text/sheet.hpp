// A table as a spreadsheet saves it, with tabs, semicolons or commas.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::io {

struct SheetRow {
  std::size_t line = 0;
  std::vector<std::string> cells;  // trimmed, and as many as the header has
};

struct Sheet {
  char separator = ',';
  SheetRow header;
  std::vector<SheetRow> rows;
};

// Passes over blank rows, comments, a title above the header, and empty columns at the left.
// The example of a header is for messages.
Sheet parse_sheet(std::string_view text, std::string_view example = "file,group");

// "1,234" is one thousand in some countries and one and a bit in others.
bool may_group_thousands(std::string_view cell);

// Our tables put an apostrophe before what a spreadsheet would take for a formula.
std::string_view without_guard(std::string_view cell);

// For a file whose lines differ in their layout. Empty if no cell is filled.
std::vector<std::string> cells_of_line(std::string_view line, char separator);

// For a table that a program wrote, whose first row is its header.
Sheet parse_plain_sheet(std::string_view text, char separator);

}  // namespace erpmeter::io
