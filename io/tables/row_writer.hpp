// A table of named columns, written row by row as CSV, TSV or a workbook.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "erpmeter/study.hpp"
#include "io/tables/cells.hpp"

namespace erpmeter::io {

class RowWriter {
 public:
  virtual ~RowWriter() = default;

  virtual void set_columns(std::span<const std::string_view> names) = 0;
  virtual void add_row(std::span<const Cell> cells) = 0;
  virtual void commit() = 0;
};

// For csv, tsv, xlsx and memory.
std::unique_ptr<RowWriter> open_rows(const Output& output, Format format);

std::unique_ptr<RowWriter> open_workbook(const Output& output);
std::unique_ptr<RowWriter> open_memory_table(const Output& output);

std::string delimited_line(std::span<const std::string_view> names, char separator);

}  // namespace erpmeter::io
