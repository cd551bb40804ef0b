#include "io/tables/row_writer.hpp"

#include "base/errors.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/table_file.hpp"

namespace erpmeter::io {
namespace {

class DelimitedRows final : public RowWriter {
 public:
  DelimitedRows(OutputSet& files, const Output& output, char separator)
      : file_(files, output, 1), precision_(output.precision), separator_(separator) {}

  void accept_older_table(std::size_t columns) override { older_columns_ = columns; }

  void set_columns(std::span<const std::string_view> names) override {
    const bool is_older =
        older_columns_ > 0 && file_.columns_to_append_to(separator_) == older_columns_;
    columns_ = is_older ? older_columns_ : names.size();
    file_.set_header(delimited_line(names.first(columns_), separator_));
  }

  void add_row(std::span<const Cell> cells) override {
    constexpr std::size_t bytes_per_write = std::size_t{1} << 18;
    append_cells(lines_, cells.first(columns_), separator_, precision_);
    lines_.back() = '\n';
    if (lines_.size() >= bytes_per_write) flush();
  }

  void finish() override {
    flush();
    file_.finish();
  }

 private:
  void flush() {
    file_.write(0, lines_);
    lines_.clear();
  }

  TableFile file_;
  std::optional<int> precision_;
  char separator_;
  std::size_t older_columns_ = 0;
  std::size_t columns_ = 0;
  std::string lines_;
};

}  // namespace

std::string delimited_line(std::span<const std::string_view> names, char separator) {
  return fmt::format("{}\n", fmt::join(names, std::string_view(&separator, 1)));
}

std::unique_ptr<RowWriter> open_rows(OutputSet& files, const Output& output, Format format) {
  if (format == Format::memory) return open_memory_table(output.table);
  if (format == Format::xlsx) return open_workbook(files, output);
  if (format == Format::long_sav) return open_spss_file(files, output);
  if (format != Format::csv && format != Format::tsv) {
    refuse_usage("this table cannot be written as {}; use csv, tsv, xlsx or long-sav",
                 name_of(format));
  }
  return std::make_unique<DelimitedRows>(files, output, format == Format::csv ? ',' : '\t');
}

}  // namespace erpmeter::io
