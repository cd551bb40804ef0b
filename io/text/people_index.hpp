// Finds the rows of a table that name a person.
#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/member.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {

// It must not outlive its arguments. Messages leave the file's name to the caller.
class PeopleIndex {
 public:
  // The example of a header is for messages.
  PeopleIndex(const Sheet& sheet, std::string_view example, const Caller& caller)
      : sheet_(sheet), example_(example), caller_(caller) {}

  // Finds the column that names them. It comes before all that follows.
  void find_column(std::span<const engine::Member> members);
  [[nodiscard]] std::size_t column() const { return column_; }

  // It refuses a member who has none.
  [[nodiscard]] std::vector<const SheetRow*> rows_of(const engine::Member& member) const;
  // Refuses a row that another has claimed.
  void claim(const SheetRow& row, const engine::Member& member);

 private:
  using Index = std::multimap<std::string, const SheetRow*>;

  void index_column(std::size_t column);
  [[nodiscard]] std::vector<const SheetRow*> rows_fitting(const engine::Member& member) const;

  const Sheet& sheet_;
  std::string_view example_;
  const Caller& caller_;
  std::size_t column_ = 0;
  Index by_name_;
  Index by_file_name_;  // for paths from another computer
  std::map<const SheetRow*, std::filesystem::path> owners_;
};

}  // namespace erpmeter::io
