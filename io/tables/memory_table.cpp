#include <algorithm>
#include <map>

#include "base/encoding.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::io {
namespace {

class MemoryRows final : public RowWriter {
 public:
  MemoryRows(Table* table, bool keeps_bytes) : table_(table), keeps_bytes_(keeps_bytes) {}

  void set_columns(std::span<const std::string_view> names) override {
    for (const std::string_view name : names) columns_.emplace_back().name = name;
    codes_.resize(names.size());
  }

  void add_row(std::span<const Cell> cells) override {
    for (std::size_t i = 0; table_ != nullptr && i < cells.size(); ++i)
      std::visit([&](auto value) { add(i, value); }, cells[i]);
  }

  void finish() override {
    if (table_ != nullptr) *table_ = std::move(columns_);
  }

  [[nodiscard]] bool keeps_rows() const override { return table_ != nullptr; }

 private:
  void add(std::size_t column, double number) { columns_[column].numbers.push_back(number); }
  void add(std::size_t column, Measured measured) {
    columns_[column].takes_precision = true;
    add(column, measured.value);
  }
  void add(std::size_t column, std::string_view text) {
    auto code = codes_[column].find(text);
    if (code == codes_[column].end()) {
      code = codes_[column].emplace(text, static_cast<int>(codes_[column].size())).first;
      columns_[column].texts.push_back(keeps_bytes_ ? std::string(text) : valid_utf8(text));
    }
    columns_[column].codes.push_back(code->second);
  }

  Table* table_;
  bool keeps_bytes_;
  Table columns_;
  std::vector<std::map<std::string, int, std::less<>>> codes_;
};

}  // namespace

std::unique_ptr<RowWriter> open_memory_table(Table* table, bool keeps_bytes) {
  return std::make_unique<MemoryRows>(table, keeps_bytes);
}

void write_table(const Table& table, RowWriter& rows) {
  std::vector<std::string_view> names;
  for (const Column& column : table) names.push_back(column.name);
  rows.set_columns(names);
  std::vector<Cell> cells(table.size());
  const std::size_t count = table.front().numbers.size() + table.front().codes.size();
  for (std::size_t row = 0; rows.keeps_rows() && row < count; ++row) {
    std::ranges::transform(table, cells.begin(), [row](const Column& column) -> Cell {
      if (!column.codes.empty()) return column.texts[column.codes[row]];
      return column.takes_precision ? Cell(Measured{column.numbers[row]})
                                    : Cell(column.numbers[row]);
    });
    rows.add_row(cells);
  }
  rows.finish();
}

}  // namespace erpmeter::io
