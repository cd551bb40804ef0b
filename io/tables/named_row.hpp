// Rows that carry their columns' names, which keeps the two in step.
#pragma once

#include <initializer_list>
#include <utility>
#include <vector>

#include "io/tables/row_writer.hpp"

namespace erpmeter::io {

struct NamedRow {
  std::vector<std::string_view> names;
  std::vector<Cell> cells;

  void add(std::initializer_list<std::pair<std::string_view, Cell>> columns) {
    for (const auto& [name, cell] : columns) {
      names.push_back(name);
      cells.push_back(cell);
    }
  }

  void write_to(RowWriter& rows, bool is_first) const {
    if (is_first) rows.set_columns(names);
    rows.add_row(cells);
  }
};

}  // namespace erpmeter::io
