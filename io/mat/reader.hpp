// The variables of a MAT file of level 5, compressed or not, in either byte order.
#pragma once

#include <string_view>
#include <vector>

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

  [[nodiscard]] const std::vector<Array>& variables() const { return variables_; }

 private:
  std::vector<Buffer<char>> storage_;
  std::vector<Array> variables_;
};

}  // namespace erpmeter::io::mat
