// Tables that give each ERPset a group or a number.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/group/group_tensors.hpp"
#include "engine/statistics/study_design.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {

class ParticipantTable {
 public:
  // `name` is "FILE" or "FILE:COLUMN".
  ParticipantTable(const std::string& name, const Caller& caller);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  void assign_groups(std::span<const engine::Member> members, engine::StudyDesign& design) const;
  void assign_covariate(std::span<const engine::Member> members, engine::StudyDesign& design) const;

 private:
  [[nodiscard]] std::vector<const SheetRow*> rows_of(std::span<const engine::Member> members) const;
  [[nodiscard]] std::vector<double> numbers_in(const std::vector<const SheetRow*>& rows) const;

  std::filesystem::path path_;
  Sheet sheet_;
  std::size_t column_ = 1;
};

}  // namespace erpmeter::io
