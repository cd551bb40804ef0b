#include "io/text/result_table.hpp"

#include <algorithm>
#include <cmath>

#include "base/names.hpp"
#include "io/tables/row_writer.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {
namespace {

// Nothing here has thousands, so a comma is a decimal one, except in a list of channels.
std::optional<double> number_in_cell(std::string_view cell, bool has_decimal_commas) {
  if (cell.empty() || keyword(cell) == "nan" || keyword(cell) == "na") return std::nan("");
  return parse_number(has_decimal_commas ? replaced(cell, ',', '.') : std::string(cell));
}

}  // namespace

Table parse_result_table(std::string_view text) {
  if (trim(text).empty()) refuse_data("it is empty; run the analysis again");
  const Sheet sheet = parse_sheet(text, "the one that erpmeter wrote");
  if (sheet.rows.empty()) refuse_data("it has no rows; run the analysis again");
  const bool has_decimal_commas = sheet.separator != ',';
  std::vector<bool> has_numbers;
  for (std::size_t i = 0; i < sheet.header.cells.size(); ++i) {
    has_numbers.push_back(std::ranges::all_of(sheet.rows, [&](const SheetRow& row) {
      return number_in_cell(row.cells[i], has_decimal_commas).has_value();
    }));
  }
  Table table;
  const std::unique_ptr<RowWriter> columns = open_memory_table(&table);
  const std::vector<std::string_view> names(sheet.header.cells.begin(), sheet.header.cells.end());
  columns->set_columns(names);
  std::vector<Cell> cells(names.size());
  for (const SheetRow& row : sheet.rows) {
    for (std::size_t i = 0; i < cells.size(); ++i)
      cells[i] = has_numbers[i] ? Cell(*number_in_cell(row.cells[i], has_decimal_commas))
                                : Cell(without_guard(row.cells[i]));
    columns->add_row(cells);
  }
  columns->finish();
  return table;
}

}  // namespace erpmeter::io
