// The variables of a MAT file of level 5, compressed or not, in either byte order.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/os/file.hpp"
#include "erpmeter/buffer.hpp"
#include "io/mat/array.hpp"

namespace erpmeter::io::mat {

// Both look at a file's first bytes.
bool is_level_5(std::string_view start);
bool is_version_7_3(std::string_view start);

// Its arrays are views, and valid as long as it is.
class Reader {
 public:
  explicit Reader(Buffer<char> file);
  // It maps the file, so that only what is looked at is read.
  explicit Reader(const os::File& file);

  [[nodiscard]] const std::vector<Array>& variables() const { return variables_; }
  // Where an array's bytes are in a mapped file. Nothing if they were inflated or swapped.
  [[nodiscard]] std::optional<std::size_t> offset_in_file(std::string_view bytes) const;

 private:
  void read_variables(std::span<char> file);

  std::shared_ptr<const void> mapping_;
  std::string_view mapped_;
  std::vector<Buffer<char>> storage_;
  std::vector<Array> variables_;
};

}  // namespace erpmeter::io::mat
