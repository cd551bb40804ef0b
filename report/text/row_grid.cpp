#include "report/text/row_grid.hpp"

#include <algorithm>

namespace erpmeter {

const Column* Results::find(std::string_view name) const {
  const auto column = std::ranges::find(columns, name, &Column::name);
  return column == columns.end() ? nullptr : &*column;
}

namespace report {

RowGrid::RowGrid(std::size_t measures, std::vector<std::string> axes)
    : axes_(std::move(axes)),
      blocks_(measures, {{}, std::vector<std::vector<std::string>>(axes_.size())}) {}

void RowGrid::add(std::size_t measure, std::initializer_list<Place> places) {
  blocks_[measure].rows.push_back(rows_++);
  auto labels = blocks_[measure].labels.begin();
  for (const Place& place : places) {
    if (place.index >= labels->size()) labels->resize(place.index + 1, std::string(place.label));
    if ((*labels++)[place.index] != place.label) has_agreeing_labels_ = false;
  }
}

void RowGrid::arrange(Results& results) const {
  results.axes = {{"measure", blocks_.size()}};
  std::size_t places = 1;
  for (std::size_t axis = 0; axis < axes_.size(); ++axis)
    places *=
        results.axes.emplace_back(Axis{axes_[axis], blocks_.front().labels[axis].size()}).size;
  bool is_array = has_agreeing_labels_;
  results.rows.clear();
  for (const Block& block : blocks_) {
    results.rows.insert(results.rows.end(), block.rows.begin(), block.rows.end());
    is_array = is_array && block.rows.size() == places &&
               std::ranges::equal(block.labels, blocks_.front().labels, {}, std::ranges::size,
                                  std::ranges::size);
  }
  if (!is_array) results.axes = {{"finding", rows_}};
}

}  // namespace report
}  // namespace erpmeter
