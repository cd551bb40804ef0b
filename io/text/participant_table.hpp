// Tables that give each ERPset a group or a number.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/member.hpp"
#include "io/text/people_index.hpp"

namespace erpmeter::io {

class ParticipantTable {
 public:
  enum class Use : std::uint8_t { groups_to_test, group_column, covariate };

  // `name` is "FILE" or "FILE:COLUMN".
  ParticipantTable(const std::string& name, Use use, const Caller& caller);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  // Finds the column that names them. It comes before all that follows.
  void find_columns(std::span<const engine::Member> members);

  [[nodiscard]] const std::string& column_name() const { return sheet_.header.cells[column_]; }

  // The names, in the table's order, and each member's place among them.
  using Groups = std::pair<std::vector<std::string>, std::vector<int>>;
  [[nodiscard]] Groups groups_of(std::span<const engine::Member> members, bool may_be_several);
  [[nodiscard]] std::vector<double> numbers_of(std::span<const engine::Member> members);

  // For members that come one at a time, in any number of groups. Any thread may call the first.
  [[nodiscard]] std::string group_of(const engine::Member& member) const;
  // Refuses a row that another has claimed.
  void claim_row(const engine::Member& member);

 private:
  [[nodiscard]] std::string column_hint() const;
  // Where no column is named.
  void choose_values();
  [[nodiscard]] const SheetRow* row_of(const engine::Member& member) const;
  const SheetRow* claimed_row(const engine::Member& member);
  std::vector<const SheetRow*> rows_of(std::span<const engine::Member> members);
  [[nodiscard]] std::vector<double> numbers_in(const std::vector<const SheetRow*>& rows) const;

  Use use_;
  const Caller& caller_;
  std::filesystem::path path_;
  Sheet sheet_;
  std::size_t column_ = 1;
  bool has_named_column_ = false;
  PeopleIndex index_{sheet_, "file,group", caller_};
  // By folded value, so that "Patient" and "patient" are one group.
  std::map<std::string, std::string> first_spellings_;
};

}  // namespace erpmeter::io
