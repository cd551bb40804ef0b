// Where a surface lies above a level.
#pragma once

#include <vector>

#include "engine/data/plane.hpp"

namespace erpmeter::engine {

// Heights on a square grid, whose middle is the origin.
struct Field {
  int side = 0;
  double spacing = 0;
  std::vector<double> heights{};  // row by row, from the lowest y

  [[nodiscard]] Point point(int column, int row) const {
    const double middle = (side - 1) / 2.0;
    return {(column - middle) * spacing, (row - middle) * spacing};
  }
};

// Closed lines, of which an odd number surround each point above the level. Where that region
// reaches the grid's edge, they close outside it.
std::vector<Polyline> outlines_above(const Field& field, double level);

}  // namespace erpmeter::engine
