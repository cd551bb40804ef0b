// SPSS's own data files (.sav).

#include <readstat.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <utility>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "base/os/library.hpp"
#include "io/tables/row_spool.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::io {
namespace {

template <class Function>
Function* readstat_function(const char* name) {
  void* function = os::function_in_library("readstat", 1, name);
  if (function == nullptr)
    refuse_data(
        "SPSS files need the library ReadStat; install libreadstat1, or write .csv instead");
  return reinterpret_cast<Function*>(function);
}

#define ERPMETER_LOADED(function) readstat_function<decltype(function)>(#function)
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member
#define ERPMETER_READSTAT(name) decltype(&readstat_##name) name = ERPMETER_LOADED(readstat_##name)

struct ReadStat {
  ERPMETER_READSTAT(writer_init);
  ERPMETER_READSTAT(writer_free);
  ERPMETER_READSTAT(set_data_writer);
  ERPMETER_READSTAT(writer_set_file_timestamp);
  ERPMETER_READSTAT(writer_set_compression);
  ERPMETER_READSTAT(add_variable);
  ERPMETER_READSTAT(variable_set_label);
  ERPMETER_READSTAT(variable_set_format);
  ERPMETER_READSTAT(variable_set_measure);
  ERPMETER_READSTAT(begin_writing_sav);
  ERPMETER_READSTAT(begin_row);
  ERPMETER_READSTAT(insert_double_value);
  ERPMETER_READSTAT(insert_string_value);
  ERPMETER_READSTAT(insert_missing_value);
  ERPMETER_READSTAT(end_row);
  ERPMETER_READSTAT(end_writing);
  ERPMETER_READSTAT(error_message);
};

// Whole characters, in at most this many bytes.
std::string spss_text(std::string_view text, std::size_t most_bytes) {
  const std::string valid = replaced(valid_utf8(text), '\0', ' ');
  std::size_t size = std::min(valid.size(), most_bytes);
  while (size < valid.size() && (valid[size] & 0xC0) == 0x80) --size;
  return valid.substr(0, size);
}

// "window_start_ms" is "Window start (ms)".
std::string label_of_column(std::string_view name) {
  std::string label = replaced(replaced(name, "_ms", " (ms)"), '_', ' ');
  if (name.size() > 3) label[0] = static_cast<char>(std::toupper(label[0]));
  return name == "erpset" ? "ERPset" : label;
}

// So that the same scores give the same bytes. ReadStat writes the local time, so this is noon of
// 1 January 2000 wherever we are.
std::time_t fixed_timestamp() {
  std::tm noon{};
  noon.tm_year = 2000 - 1900;
  noon.tm_mday = 1;
  noon.tm_hour = 12;
  noon.tm_isdst = -1;  // whichever held there
  return std::mktime(&noon);
}

class SpssFile final : public RowWriter {
 public:
  SpssFile(OutputSet& files, const Output& output)
      : file_(files.open(output.path)), decimals_(std::min(output.precision.value_or(3), 16)) {}

  void set_columns(std::span<const std::string_view> names) override {
    for (const std::string_view name : names)
      variables_.push_back({std::string(name), label_of_column(name)});
  }

  void describe_columns(std::span<const std::string> descriptions) override {
    for (std::size_t i = 0; i < descriptions.size(); ++i) variables_[i].label = descriptions[i];
  }

  void add_row(std::span<const Cell> cells) override {
    rows_.add(cells);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      Variable& variable = variables_[i];
      if (const auto* text = std::get_if<std::string_view>(&cells[i])) {
        variable.width =
            std::max({variable.width, spss_text(*text, longest_text).size(), std::size_t{1}});
      } else {
        const auto* number = std::get_if<double>(&cells[i]);
        variable.is_whole = variable.is_whole && number != nullptr &&
                            !(std::abs(*number - std::round(*number)) > 0);
      }
    }
  }

  void finish() override {
    writer_ = {library_.writer_init(), library_.writer_free};
    check(library_.set_data_writer(writer_.get(), write_bytes));
    check(library_.writer_set_file_timestamp(writer_.get(), fixed_timestamp()));
    check(library_.writer_set_compression(writer_.get(), READSTAT_COMPRESS_ROWS));
    for (Variable& variable : variables_) declare(variable);
    check(library_.begin_writing_sav(writer_.get(), this, static_cast<long>(rows_.size())));
    rows_.for_each([this](std::span<const Cell> cells) { write_row(cells); });
    check(library_.end_writing(writer_.get()));
    file_.write(pending_);
  }

 private:
  static constexpr std::size_t longest_text = 32'767;
  static constexpr std::size_t longest_label = 255;

  struct Variable {
    std::string name;
    std::string label;
    std::size_t width = 0;  // of text; 0 for numbers
    bool is_whole = true;
    readstat_variable_t* declared = nullptr;
  };

  // A failed write must not unwind through the library, so the bytes wait here.
  static ssize_t write_bytes(const void* bytes, std::size_t size, void* self) {
    static_cast<SpssFile*>(self)->pending_.append(static_cast<const char*>(bytes), size);
    return static_cast<ssize_t>(size);
  }

  void check(readstat_error_t error) const {
    if (error == READSTAT_OK) return;
    refuse_data("{}: the SPSS file cannot be made ({}); write .csv instead", file_.name(),
                library_.error_message(error));
  }

  void declare(Variable& variable) const {
    const bool is_text = variable.width > 0;
    variable.declared = library_.add_variable(writer_.get(), variable.name.c_str(),
                                              is_text ? READSTAT_TYPE_STRING : READSTAT_TYPE_DOUBLE,
                                              variable.width);
    library_.variable_set_label(variable.declared,
                                spss_text(variable.label, longest_label).c_str());
    library_.variable_set_measure(variable.declared,
                                  is_text ? READSTAT_MEASURE_NOMINAL : READSTAT_MEASURE_SCALE);
    const int decimals = variable.is_whole ? 0 : decimals_;
    if (!is_text)
      library_.variable_set_format(variable.declared,
                                   fmt::format("F{}.{}", decimals + 8, decimals).c_str());
  }

  void write_row(std::span<const Cell> cells) {
    check(library_.begin_row(writer_.get()));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const readstat_variable_t* variable = variables_[i].declared;
      if (const auto* text = std::get_if<std::string_view>(&cells[i])) {
        check(library_.insert_string_value(writer_.get(), variable,
                                           spss_text(*text, longest_text).c_str()));
        continue;
      }
      const auto* score = std::get_if<Measured>(&cells[i]);
      const double number = score != nullptr ? score->value : std::get<double>(cells[i]);
      check(std::isfinite(number) ? library_.insert_double_value(writer_.get(), variable, number)
                                  : library_.insert_missing_value(writer_.get(), variable));
    }
    check(library_.end_row(writer_.get()));
    constexpr std::size_t bytes_per_write = std::size_t{1} << 18;
    if (pending_.size() >= bytes_per_write) file_.write(std::exchange(pending_, {}));
  }

  ReadStat library_;
  OutputFile& file_;
  int decimals_;  // that SPSS shows; the file keeps every digit
  std::vector<Variable> variables_;
  RowSpool rows_;
  std::string pending_;
  std::unique_ptr<readstat_writer_t, decltype(&readstat_writer_free)> writer_{nullptr, nullptr};
};

}  // namespace

std::unique_ptr<RowWriter> open_spss_file(OutputSet& files, const Output& output) {
  return std::make_unique<SpssFile>(files, output);
}

}  // namespace erpmeter::io
