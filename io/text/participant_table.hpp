// Tables that give each ERPset a group or a number.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/member.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {

class ParticipantTable {
 public:
  // `name` is "FILE" or "FILE:COLUMN".
  ParticipantTable(const std::string& name, const Caller& caller);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  [[nodiscard]] const std::string& column_name() const { return sheet_.header.cells[column_]; }

  // The two names, in the table's order, and each member's place among them.
  using Groups = std::pair<std::vector<std::string>, std::vector<int>>;
  [[nodiscard]] Groups groups_of(std::span<const engine::Member> members) const;
  [[nodiscard]] std::vector<double> numbers_of(std::span<const engine::Member> members) const;

 private:
  [[nodiscard]] std::vector<const SheetRow*> rows_of(std::span<const engine::Member> members) const;
  [[nodiscard]] std::vector<double> numbers_in(const std::vector<const SheetRow*>& rows) const;

  const Caller& caller_;
  std::filesystem::path path_;
  Sheet sheet_;
  std::size_t column_ = 1;
};

}  // namespace erpmeter::io
