// Fills a table column by column, which for thousands of rows is much faster than row by row.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>

#include "erpmeter/results.hpp"

namespace erpmeter::report {

class ColumnMaker {
 public:
  ColumnMaker(std::vector<Axis> axes, std::string value_column)
      : results_{std::move(axes), {}, {}, std::move(value_column), {}} {
    std::size_t rows = 1;
    for (const Axis& axis : results_.axes) rows *= axis.size;
    results_.rows.resize(rows);
    std::iota(results_.rows.begin(), results_.rows.end(), 0);
  }

  void add(Column column) { results_.columns.push_back(std::move(column)); }

  template <class Number>
  Column& numbers(std::string name, Number number_in_row) {
    Column& column = results_.columns.emplace_back();
    column.name = std::move(name);
    column.numbers.reserve(results_.rows.size());
    for (const std::size_t row : results_.rows)
      column.numbers.push_back(static_cast<double>(number_in_row(row)));
    return column;
  }

  // The output's precision applies to them.
  template <class Number>
  void measured(std::string name, Number number_in_row) {
    numbers(std::move(name), number_in_row).takes_precision = true;
  }

  // Each text is that of so many successive rows.
  template <class Text>
  void texts(std::string name, std::size_t rows_each, Text text_of) {
    Column& column = results_.columns.emplace_back();
    column.name = std::move(name);
    column.codes.resize(results_.rows.size());
    for (std::size_t i = 0; i < results_.rows.size() / rows_each; ++i) {
      const auto& text = text_of(i);
      const auto code =
          std::ranges::find(column.texts, std::string_view(text)) - column.texts.begin();
      if (code == std::ssize(column.texts)) column.texts.emplace_back(text);
      std::fill_n(&column.codes[i * rows_each], rows_each, static_cast<int>(code));
    }
  }

  Results finish() { return std::move(results_); }

 private:
  Results results_;
};

}  // namespace erpmeter::report
