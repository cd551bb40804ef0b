// Some rows of a table of results, whether it was just made or has been read from a file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/study.hpp"

namespace erpmeter::report {

// The distinct values of a column, in the order in which they first come.
struct Levels {
  static constexpr int none = -1;  // for an empty cell or a NaN

  std::string name;
  std::vector<std::string> values{};
  std::vector<int> of_row{};
};

// It must not outlive the table.
class TableRows {
 public:
  // `origin` tells a user who gives another table where to get the right one.
  TableRows(const Table& table, std::string_view origin);

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] const Table& table() const { return *table_; }
  [[nodiscard]] bool has(std::string_view column) const;

  // Each refuses a column that is missing.
  [[nodiscard]] std::vector<double> numbers(std::string_view name) const;
  [[nodiscard]] std::string text(std::string_view column, std::size_t row = 0) const;
  [[nodiscard]] Levels levels(std::string_view name) const;

  [[nodiscard]] TableRows at_level(const Levels& levels, int level) const;
  // From some "COLUMN=VALUE". Those of one column are alternatives. It refuses to keep no row.
  [[nodiscard]] TableRows where(const std::vector<std::string>& conditions) const;

 private:
  [[nodiscard]] const Column& column_named(std::string_view name) const;

  const Table* table_;
  std::string_view origin_;
  std::vector<std::size_t> rows_;
};

}  // namespace erpmeter::report
