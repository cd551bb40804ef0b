#include "io/text/test_table.hpp"

#include <algorithm>

#include "base/folded.hpp"
#include "base/names.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {
namespace {

class TestSheet {
 public:
  explicit TestSheet(std::string_view text) : sheet_(parse_sheet(text, "channel_label,p")) {}

  [[nodiscard]] const std::vector<std::string>& names() const { return sheet_.header.cells; }
  [[nodiscard]] const std::vector<SheetRow>& rows() const { return sheet_.rows; }

  [[nodiscard]] std::optional<std::size_t> column(std::string_view name) const {
    const auto found = std::ranges::find(names(), keyword(name), keyword);
    if (found == names().end()) return std::nullopt;
    return found - names().begin();
  }

  static std::string text_in(const SheetRow& row, std::optional<std::size_t> column) {
    return column ? std::string(without_guard(row.cells[*column])) : "";
  }

  // No time or p has thousands, so a comma is a decimal one.
  [[nodiscard]] std::optional<double> number_in(const SheetRow& row,
                                                std::optional<std::size_t> column) const {
    const std::string cell = text_in(row, column);
    if (cell.empty() || keyword(cell) == "nan" || keyword(cell) == "na") return std::nullopt;
    const std::optional<double> number = parse_number(replaced(cell, ',', '.'));
    if (!number)
      refuse_data("line {}: {} \"{}\" is not a number; write one such as 0.032, or nothing",
                  row.line, names()[*column], cell);
    return number;
  }

 private:
  Sheet sheet_;
};

std::size_t column_of_p(const TestSheet& sheet, std::string_view named) {
  if (!named.empty() && !sheet.column(named))
    refuse_data("it has no column \"{}\"; {}", named, suggest(named, sheet.names()));
  if (!named.empty()) return *sheet.column(named);
  for (const std::string_view usual : corrected_columns) {
    if (const std::optional<std::size_t> column = sheet.column(usual)) return *column;
  }
  if (const std::optional<std::size_t> column = sheet.column("p")) return *column;
  refuse_data(
      "it has no column of p values; give the table of a test by jackknife, permute or pointwise, "
      "or name the column with --p-column");
}

}  // namespace

TestTable parse_test_table(std::string_view text, std::string_view p_column) {
  if (trim(text).empty()) refuse_data("it is empty; run the test again");
  const TestSheet sheet(text);
  const auto channel = sheet.column("channel_label");
  if (!channel || sheet.rows().empty())
    refuse_data(
        "it has no rows under a column channel_label; give the table that jackknife, permute or "
        "pointwise wrote with -o");
  const std::size_t p = column_of_p(sheet, p_column);
  const auto bins = sheet.column("bin");
  const auto measure = sheet.column("measure");
  const auto start = sheet.column("window_start_ms");
  const auto end = sheet.column("window_end_ms");
  const auto time = sheet.column("time_ms");
  const auto estimate = sheet.column("estimate");
  const auto cluster = sheet.column("cluster");

  TestTable table{sheet.names()[p]};
  table.has_corrected_p = std::ranges::any_of(
      corrected_columns, [&](std::string_view name) { return sheet.column(name).has_value(); });
  if (const auto groups = sheet.column("groups"))
    table.groups = TestSheet::text_in(sheet.rows().front(), groups);
  const bool is_corrected = keyword(table.p_column) == "p-corrected";
  for (const SheetRow& cells : sheet.rows()) {
    TestRow& row = table.rows.emplace_back();
    row.line = cells.line;
    row.channel = TestSheet::text_in(cells, channel);
    row.bins = TestSheet::text_in(cells, bins);
    row.measure = TestSheet::text_in(cells, measure);
    if (const std::optional<double> start_ms = sheet.number_in(cells, start))
      row.window = {*start_ms, sheet.number_in(cells, end)};
    row.time_ms = sheet.number_in(cells, time);
    row.estimate = sheet.number_in(cells, estimate);
    row.p = sheet.number_in(cells, p);
    if (row.p && !(*row.p >= 0 && *row.p <= 1))
      refuse_data(
          "line {}: {} {} is not between 0 and 1; name a column of p values with --p-column",
          row.line, table.p_column, *row.p);
    if (is_corrected && sheet.number_in(cells, cluster) > 0) table.is_of_clusters = true;
  }
  return table;
}

}  // namespace erpmeter::io
