// Excel workbooks of one sheet.
#include <xlsxwriter.h>

#include <algorithm>
#include <cerrno>
#include <cmath>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/files/output_set.hpp"
#include "io/tables/row_spool.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::io {
namespace {

constexpr std::size_t most_rows = 1'048'576;
constexpr std::size_t most_columns = 16'384;

class Workbook final : public RowWriter {
 public:
  Workbook(OutputSet& files, const Output& output)
      : file_(files.open(output.path)), draft_(os::File::temporary()) {
    lxw_workbook_options options{};
    options.constant_memory = LXW_TRUE;
    std::string folder = utf8(os::scratch_folder());
    options.tmpdir = folder.data();
    book_.reset(workbook_new_opt(draft_.descriptor_path().c_str(), &options));
    if (book_) sheet_ = workbook_add_worksheet(book_.get(), "erpmeter");
    if (sheet_ == nullptr) check(LXW_ERROR_CREATING_TMPFILE);
    if (const std::optional<int> decimals = output.precision) {
      score_format_ = workbook_add_format(book_.get());
      format_set_num_format(score_format_, fmt::format("{:.{}f}", 0.0, *decimals).c_str());
    }
  }

  void set_columns(std::span<const std::string_view> names) override {
    constexpr std::size_t least_width = 12;
    if (names.size() > most_columns) {
      refuse_data(
          "{}: a sheet holds only {} columns, not {}; choose fewer channels, or write .csv instead",
          file_.name(), most_columns, names.size());
    }
    lxw_format* bold = workbook_add_format(book_.get());
    format_set_bold(bold);
    worksheet_freeze_panes(sheet_, 1, 0);
    lxw_col_t column = 0;
    for (const std::string_view name : names) {
      const auto width = static_cast<double>(std::max(name.size() + 2, least_width));
      check(worksheet_set_column(sheet_, column, column, width, nullptr));
      write_text(column++, name, bold);
    }
  }

  // Writing is slow, so it waits until the rows are known to fit.
  void add_row(std::span<const Cell> cells) override {
    rows_.add(cells);
    if (rows_.size() == most_rows)
      refuse_data("{}: a sheet holds only {} rows; write .csv instead", file_.name(), most_rows);
  }

  void finish() override {
    rows_.for_each([this](std::span<const Cell> cells) { write_row(cells); });
    // The library overlooks failed writes to its own temporary files, and would cut the sheet
    // short.
    if (std::fflush(sheet_->optimize_tmpfile) != 0 || std::ferror(sheet_->optimize_tmpfile) != 0)
      os::refuse_scratch();
    errno = 0;
    const lxw_error error = workbook_close(book_.release());
    if (os::is_out_of_space()) os::refuse_scratch();
    check(error);
    draft_.copy_from_start(file_.sink());
  }

 private:
  void check(lxw_error error) const {
    if (error == LXW_NO_ERROR) return;
    refuse_data("{}: the workbook cannot be made ({}); write .csv instead", file_.name(),
                lxw_strerror(error));
  }

  void write_row(std::span<const Cell> cells) {
    ++row_;
    lxw_col_t column = 0;
    for (const Cell& cell : cells) {
      if (const auto* text = std::get_if<std::string_view>(&cell))
        write_text(column, *text, nullptr);
      if (const auto* number = std::get_if<double>(&cell)) write_number(column, *number, nullptr);
      if (const auto* score = std::get_if<Measured>(&cell))
        write_number(column, score->value, score_format_);
      ++column;
    }
  }

  void write_text(lxw_col_t column, std::string_view text, lxw_format* format) {
    std::string valid = replaced(valid_utf8(text), '\0', ' ');
    // XML has no way to write these two.
    for (const std::string_view character : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"})
      valid = replaced(valid, character, "\uFFFD");
    // The library takes <r>...</r> for its own markup, and would copy it unescaped.
    const bool looks_like_markup = valid.starts_with("<r>") && valid.ends_with("</r>");
    check(worksheet_write_string(sheet_, row_, column,
                                 (looks_like_markup ? valid + ' ' : valid).c_str(), format));
  }

  // Excel has no NaN, and its formulas skip an empty cell.
  void write_number(lxw_col_t column, double value, lxw_format* format) {
    if (std::isfinite(value)) check(worksheet_write_number(sheet_, row_, column, value, format));
  }

  OutputFile& file_;
  os::File draft_;
  // Only closing frees all of a workbook. An abandoned one goes to the draft, which vanishes.
  std::unique_ptr<lxw_workbook, decltype(&workbook_close)> book_{nullptr, workbook_close};
  lxw_worksheet* sheet_ = nullptr;
  lxw_format* score_format_ = nullptr;
  lxw_row_t row_ = 0;
  RowSpool rows_;
};

}  // namespace

std::unique_ptr<RowWriter> open_workbook(OutputSet& files, const Output& output) {
  return std::make_unique<Workbook>(files, output);
}

}  // namespace erpmeter::io
