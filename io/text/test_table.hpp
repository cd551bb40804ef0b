// The table that jackknife, permute or pointwise wrote, read again to mark channels on a map.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/plan.hpp"

namespace erpmeter::io {

// What the table has no column for is empty.
struct TestRow {
  std::size_t line = 0;
  std::string channel;
  std::string bins;
  std::string measure;
  std::optional<Window> window;
  std::optional<double> time_ms;
  std::optional<double> estimate;
  std::optional<double> p;
};

struct TestTable {
  std::string p_column;
  bool is_of_clusters = false;
  bool has_corrected_p = false;         // in any column
  std::optional<std::string> groups{};  // empty if it says that it compares none
  std::vector<TestRow> rows{};
};

// permute's p_corrected lets the noisiest channel decide, so its p_min_p comes first.
inline constexpr std::array<std::string_view, 3> corrected_columns{"p_min_p", "p_holm",
                                                                   "p_corrected"};

// Without `p_column`, it takes the p that is corrected across channels. Messages leave the file's
// name to the caller.
TestTable parse_test_table(std::string_view text, std::string_view p_column);

}  // namespace erpmeter::io
