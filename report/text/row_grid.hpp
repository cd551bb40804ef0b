// Finds the axes of a table's rows.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/results.hpp"

namespace erpmeter::report {

class RowGrid {
 public:
  // `axes` follow the first, which is the measure.
  RowGrid(std::size_t measures, std::vector<std::string> axes);

  struct Place {
    std::size_t index;
    std::string_view
        label{};  // if two rows of a measure give one place two labels, they make no array
  };
  // For the table's next row. Those of one measure must come in the order of the axes.
  void add(std::size_t measure, std::initializer_list<Place> places);

  // Sets the axes and rows.
  void arrange(Results& results) const;

 private:
  struct Block {
    std::vector<std::size_t> rows;
    std::vector<std::vector<std::string>> labels;  // of each axis
  };

  std::vector<std::string> axes_;
  std::vector<Block> blocks_;  // of each measure
  std::size_t rows_ = 0;
  bool has_agreeing_labels_ = true;
};

}  // namespace erpmeter::report
