// What an analysis finds, as arrays with named axes.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/study.hpp"

namespace erpmeter {

// One dimension of the array.
struct Axis {
  // "measure", "file", "epoch", "bin", "channel", "effect", "time", "cluster", "cell" or "trials"
  std::string name;
  std::size_t size = 0;
};

// A table, and the way in which its rows make an array.
struct Results {
  // The slowest first. Where measures or files differ in their bins or channels, there is just one,
  // "finding", on which those of one measure follow each other.
  std::vector<Axis> axes;
  Table columns;                  // as the command's CSV has them
  std::vector<std::size_t> rows;  // for each place in the array, its row of the columns
  std::string value_column;       // the name of the one that matters most
  // As one would report it: for each row, or for each finding of a point-wise test; or none.
  std::vector<std::string> sentences;

  // The column of that name, or null if this analysis has none.
  [[nodiscard]] const Column* find(std::string_view name) const;
};

}  // namespace erpmeter
