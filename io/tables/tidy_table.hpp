// A row for each score, for R, pandas and Excel.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <vector>

#include "erpmeter/scores.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::io {

inline constexpr auto tidy_columns = std::to_array<std::string_view>(
    {"file", "erpset", "bin", "bin_label", "channel", "channel_label", "measure", "value", "unit",
     "status", "label", "window_start_ms", "window_end_ms", "trials"});

// What is the same in all of a request's rows for one ERPset.
struct TidyContext {
  std::string_view file;
  std::string_view erpset;
  std::string_view measure;
  std::string_view label;
};

// The cells of `tidy_columns`.
std::vector<Cell> tidy_row(const TidyContext& context, const RequestScores& scores,
                           std::size_t index);

}  // namespace erpmeter::io
