// The figures of a multiverse. Their cells are of one family.
#pragma once

#include "base/names.hpp"
#include "report/figure/panel.hpp"
#include "report/text/table_rows.hpp"

namespace erpmeter::report {

enum class CellValue : std::uint8_t { t, estimate };
inline constexpr Names<CellValue, 2> cell_value_names{"value", {"t", "estimate"}};

struct MultiverseChoices {
  CellValue value = CellValue::t;
  double alpha = 0.05;
  ScaleChoice scale{};
};

// The cells in the order of their values, with intervals, above the matrix of their choices.
Drawing specification_curve(const TableRows& cells, const MultiverseChoices& choices,
                            const Look& look);

// Whether the windows have two starts and two ends at least.
bool has_window_map(const TableRows& cells);
// The median value at each start and end.
Drawing window_map(const TableRows& cells, const MultiverseChoices& choices, const Look& look);

// For both of those. The first refuses estimates in several units.
std::string title_of_value(const TableRows& cells, CellValue value);
std::string subject_of_cells(const TableRows& cells);

}  // namespace erpmeter::report
