// The layouts of location files, each taken apart into rows of named cells.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::io {

struct LocationRow {
  std::size_t line = 0;
  std::map<std::string, std::string> cells;  // by "label", "x", "theta" and so on

  // Empty if it has no such cell.
  [[nodiscard]] std::string text(const std::string& name) const {
    const auto found = cells.find(name);
    return found == cells.end() ? "" : found->second;
  }
};

// The columns are those of the header or, without one, those of the ending's kind of file.
std::vector<LocationRow> rows_of_location_table(std::string_view text, std::string_view ending);
std::vector<LocationRow> rows_of_elc(std::string_view text);
std::vector<LocationRow> rows_of_bvef(std::string_view text);

}  // namespace erpmeter::io
