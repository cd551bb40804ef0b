// Rows set aside, for formats that must know all of them before they can write one.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "io/files/spool.hpp"
#include "io/tables/cells.hpp"

namespace erpmeter::io {

class RowSpool {
 public:
  void add(std::span<const Cell> cells);
  [[nodiscard]] std::size_t size() const { return size_; }
  void for_each(const std::function<void(std::span<const Cell>)>& use) const;

 private:
  Spool spool_;  // each row's size in bytes, then each cell's kind and its number, or size and text
  std::string row_;
  std::size_t size_ = 0;
};

}  // namespace erpmeter::io
