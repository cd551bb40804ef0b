#include "io/tables/row_spool.hpp"

#include <cstring>
#include <vector>

namespace erpmeter::io {
namespace {

template <class T>
void put_bytes(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof(T));
}

template <class T>
T take_bytes(std::string_view& bytes) {
  T value{};
  std::memcpy(&value, bytes.data(), sizeof(T));
  bytes.remove_prefix(sizeof(T));
  return value;
}

std::vector<Cell> cells_in(std::string_view row) {
  std::vector<Cell> cells;
  while (!row.empty()) {
    if (const char kind = take_bytes<char>(row); kind != 't') {
      const auto number = take_bytes<double>(row);
      cells.push_back(kind == 'm' ? Cell(Measured{number}) : Cell(number));
      continue;
    }
    const auto size = take_bytes<std::size_t>(row);
    cells.emplace_back(row.substr(0, size));
    row.remove_prefix(size);
  }
  return cells;
}

}  // namespace

void RowSpool::add(std::span<const Cell> cells) {
  row_.clear();
  for (const Cell& cell : cells) {
    if (const auto* number = std::get_if<double>(&cell)) put_bytes(row_ += 'n', *number);
    if (const auto* score = std::get_if<Measured>(&cell)) put_bytes(row_ += 'm', score->value);
    if (const auto* text = std::get_if<std::string_view>(&cell)) {
      put_bytes(row_ += 't', text->size());
      row_ += *text;
    }
  }
  std::string size;
  put_bytes(size, row_.size());
  spool_.write(size);
  spool_.write(row_);
  ++size_;
}

void RowSpool::for_each(const std::function<void(std::span<const Cell>)>& use) const {
  std::string pending;
  spool_.copy_to([&](std::string_view bytes) {
    std::string_view rest = pending += bytes;
    while (rest.size() >= sizeof(std::size_t)) {
      std::string_view row = rest;
      const auto size = take_bytes<std::size_t>(row);
      if (row.size() < size) break;
      use(cells_in(row.substr(0, size)));
      rest = row.substr(size);
    }
    pending.erase(0, pending.size() - rest.size());
  });
}

}  // namespace erpmeter::io
