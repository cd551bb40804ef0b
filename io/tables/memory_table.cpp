#include <algorithm>
#include <map>

#include "base/encoding.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::io {
namespace {

class MemoryRows final : public RowWriter {
 public:
  explicit MemoryRows(Table* table) : table_(table) {}

  void set_columns(std::span<const std::string_view> names) override {
    for (const std::string_view name : names) columns_.emplace_back().name = name;
    codes_.resize(names.size());
  }

  void add_row(std::span<const Cell> cells) override {
    for (std::size_t i = 0; table_ != nullptr && i < cells.size(); ++i)
      std::visit([&](auto value) { add(i, value); }, cells[i]);
  }

  void commit() override {
    if (table_ != nullptr) *table_ = std::move(columns_);
  }

 private:
  void add(std::size_t column, double number) { columns_[column].numbers.push_back(number); }
  void add(std::size_t column, Measured measured) { add(column, measured.value); }
  void add(std::size_t column, std::string_view text) {
    auto code = codes_[column].find(text);
    if (code == codes_[column].end()) {
      code = codes_[column].emplace(text, static_cast<int>(codes_[column].size())).first;
      columns_[column].texts.push_back(valid_utf8(text));
    }
    columns_[column].codes.push_back(code->second);
  }

  Table* table_;
  Table columns_;
  std::vector<std::map<std::string, int, std::less<>>> codes_;
};

}  // namespace

std::unique_ptr<RowWriter> open_memory_table(const Output& output) {
  return std::make_unique<MemoryRows>(output.table);
}

}  // namespace erpmeter::io
