// A pipeline's table of each person's own values.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/member.hpp"
#include "engine/request/pipeline.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {

// One column names the people, and each other is a step's key, as in "blinks.threshold".
class PeopleTable {
 public:
  // It refuses a column that is none of those, and a person who has two rows.
  PeopleTable(std::filesystem::path path, std::vector<engine::TypedStep> steps,
              const Caller& caller);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const std::vector<SheetRow>& rows() const { return sheet_.rows; }

  // What some rows have in common.
  struct Consensus {
    SheetRow row;                         // with the most common value of each key
    std::vector<std::string> exceptions;  // as in: threshold in the step “blinks” (120 or 150)
  };
  [[nodiscard]] Consensus consensus_of(const std::vector<const SheetRow*>& rows) const;

  // It refuses a person who has none.
  [[nodiscard]] const SheetRow& row_of(const engine::Member& person) const;
  // With that row's values in the place of the pipeline's.
  [[nodiscard]] std::vector<engine::TypedStep> steps_with(const SheetRow& row) const;

 private:
  struct Column {
    std::size_t place;
    std::size_t step;
    OptionHelp key;
  };

  void add_column(std::size_t place);
  [[nodiscard]] std::size_t step_called(std::string_view name) const;
  [[nodiscard]] std::string value_in(const SheetRow& row, const Column& column) const;

  std::filesystem::path path_;
  std::vector<engine::TypedStep> steps_;
  const Caller& caller_;
  Sheet sheet_;
  std::vector<Column> columns_;
  std::map<std::string, std::size_t> row_of_name_;
};

}  // namespace erpmeter::io
