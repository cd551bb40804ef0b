// The table that jackknife, permute or pointwise wrote, read again to mark channels on a map.
#pragma once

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
  std::optional<double> p;
};

struct TestTable {
  std::string p_column;
  bool is_of_clusters = false;
  std::string groups{};
  std::vector<TestRow> rows{};
};

// Without `p_column`, it takes the p that is corrected across channels. Messages leave the file's
// name to the caller.
TestTable parse_test_table(std::string_view text, std::string_view p_column);

}  // namespace erpmeter::io
