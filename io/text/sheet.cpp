#include "io/text/sheet.hpp"

#include <algorithm>

#include "base/errors.hpp"

namespace erpmeter::io {
namespace {

std::size_t filled_cells(const SheetRow& row) {
  return static_cast<std::size_t>(
      std::ranges::count_if(row.cells, [](const std::string& cell) { return !cell.empty(); }));
}

// Takes the cell at the start of `text`, and leaves the separator or line end that follows it.
std::string take_cell(std::string_view& text, char separator) {
  std::string cell;
  while (text.starts_with(' ')) text.remove_prefix(1);
  const bool starts_quoted = text.starts_with('"') && text.find('"', 1) != std::string_view::npos;
  if (starts_quoted) text.remove_prefix(1);
  for (bool is_quoted = starts_quoted; !text.empty(); text.remove_prefix(1)) {
    if (!is_quoted && (text[0] == separator || text[0] == '\n')) break;
    if (is_quoted && text.starts_with("\"\"")) {
      text.remove_prefix(1);
    } else if (is_quoted && text[0] == '"') {
      is_quoted = false;
      continue;
    }
    cell += text[0];
  }
  return std::string(trim(cell));
}

std::vector<SheetRow> split_rows(std::string_view text, char separator) {
  std::vector<SheetRow> rows;
  for (std::size_t line = 1; !text.empty();) {
    const std::string_view start = text;
    SheetRow row{line, {}};
    for (bool goes_on = true; goes_on;) {
      row.cells.push_back(take_cell(text, separator));
      goes_on = text.starts_with(separator);
      if (!text.empty()) text.remove_prefix(1);
    }
    line += static_cast<std::size_t>(
        std::ranges::count(start.substr(0, start.size() - text.size()), '\n'));
    if (filled_cells(row) > 0 && !row.cells[0].starts_with("# ")) rows.push_back(std::move(row));
  }
  return rows;
}

// The one that splits the most rows. A comma may be a decimal one, so it wins no tie.
char detect_separator(std::string_view text) {
  constexpr std::string_view separators = "\t;,|";
  const auto rows_split_by = [&](char separator) {
    return std::ranges::count_if(split_rows(text, separator),
                                 [](const SheetRow& row) { return row.cells.size() > 1; });
  };
  const char best = *std::ranges::max_element(separators, {}, rows_split_by);
  return rows_split_by(best) > 0 ? best : ' ';
}

Sheet under_header(std::vector<SheetRow> rows, char separator) {
  const std::size_t columns = rows.front().cells.size();
  for (SheetRow& row : rows) {
    const std::size_t filled = filled_cells(row);
    row.cells.resize(columns);
    if (filled_cells(row) != filled) {
      refuse_data(
          "line {} has more cells than the header; put quotes around a cell that holds \"{}\"",
          row.line, separator);
    }
  }
  return {separator, rows.front(), {rows.begin() + 1, rows.end()}};
}

}  // namespace

std::string_view without_guard(std::string_view cell) {
  return cell.substr(cell.starts_with('\'') && cell.find_first_of("=+-@") == 1 ? 1 : 0);
}

bool may_group_thousands(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const std::size_t comma = cell.find(',');
  return comma <= 3 && cell.size() == comma + 4 && !cell.starts_with('0');
}

Sheet parse_sheet(std::string_view text, std::string_view example) {
  const char separator = detect_separator(text);
  std::vector<SheetRow> rows = split_rows(text, separator);
  const auto header =
      std::ranges::find_if(rows, [](const SheetRow& row) { return filled_cells(row) > 1; });
  if (header == rows.end()) {
    refuse_data(
        "there is no table of two columns; write a header such as {} and a row for each person",
        example);
  }
  rows.erase(rows.begin(), header);
  const auto starts_empty = [](const SheetRow& row) { return row.cells.front().empty(); };
  while (std::ranges::all_of(rows, starts_empty)) {
    for (SheetRow& row : rows) row.cells.erase(row.cells.begin());
  }

  return under_header(std::move(rows), separator);
}

std::vector<std::string> cells_of_line(std::string_view line, char separator) {
  std::vector<SheetRow> rows = split_rows(line, separator);
  return rows.empty() ? std::vector<std::string>() : std::move(rows.front().cells);
}

Sheet parse_plain_sheet(std::string_view text, char separator) {
  std::vector<SheetRow> rows = split_rows(text, separator);
  if (rows.empty()) refuse_data("it has no header; copy it again");
  return under_header(std::move(rows), separator);
}

}  // namespace erpmeter::io
