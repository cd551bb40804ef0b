// A table of named columns, written row by row as CSV, TSV, a workbook or an SPSS file.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "erpmeter/study.hpp"
#include "io/files/output_set.hpp"
#include "io/tables/cells.hpp"

namespace erpmeter::io {

class RowWriter {
 public:
  virtual ~RowWriter() = default;

  // Before the columns are set. A table that is appended to may then have just so many of them.
  virtual void accept_older_table(std::size_t /*columns*/) {}
  virtual void set_columns(std::span<const std::string_view> names) = 0;
  // After that, in words, for a format that can hold them. They may be fewer.
  virtual void describe_columns(std::span<const std::string> /*descriptions*/) {}
  virtual void add_row(std::span<const Cell> cells) = 0;
  virtual void finish() = 0;
  [[nodiscard]] virtual bool keeps_rows() const { return true; }
};

// For csv, tsv, xlsx, long-sav and memory.
std::unique_ptr<RowWriter> open_rows(OutputSet& files, const Output& output, Format format);

std::unique_ptr<RowWriter> open_workbook(OutputSet& files, const Output& output);
std::unique_ptr<RowWriter> open_spss_file(OutputSet& files, const Output& output);
// Text is made valid UTF-8, unless it `keeps_bytes`, as the names of files in a CSV must.
std::unique_ptr<RowWriter> open_memory_table(Table* table, bool keeps_bytes = false);

// All of it, to the finish. It must have columns.
void write_table(const Table& table, RowWriter& rows);

std::string delimited_line(std::span<const std::string_view> names, char separator);

}  // namespace erpmeter::io
