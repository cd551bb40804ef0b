// A matrix for those who only pass it on. engine/algebra/ computes with it.
#pragma once

#include <cstddef>
#include <vector>

namespace erpmeter::engine {

struct Matrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values = std::vector<double>(rows * columns);  // column by column

  double& operator()(std::size_t row, std::size_t column) { return values[column * rows + row]; }
  double operator()(std::size_t row, std::size_t column) const {
    return values[column * rows + row];
  }
  bool operator==(const Matrix&) const = default;
};

}  // namespace erpmeter::engine
