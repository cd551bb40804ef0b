// Each person's group, as a last column beside their scores.
#pragma once

#include <optional>
#include <string>

#include "commands/job/job.hpp"
#include "io/tables/score_writer.hpp"
#include "io/text/participant_table.hpp"

namespace erpmeter::command {

class GroupColumn {
 public:
  // `table` is "FILE" or "FILE:COLUMN". Without one there is no such column.
  GroupColumn(Job& job, const std::string& table) {
    if (!table.empty())
      job.outputs().protect(
          table_.emplace(table, io::ParticipantTable::Use::group_column, job.caller()).path());
  }

  [[nodiscard]] io::ExtraColumns after(io::ExtraColumns others = {}) const {
    if (table_) others.emplace_back("group");
    return others;
  }

  // After the first, any thread may call it.
  std::optional<std::string> group_of(const ErpsetScores& scores, bool is_first) {
    if (!table_) return std::nullopt;
    const engine::Member member{scores.path, scores.name};
    if (is_first) table_->find_columns({&member, 1});
    return table_->group_of(member);
  }

  // For each, in order.
  void note(const ErpsetScores& scores) {
    if (table_) table_->claim_row({scores.path, scores.name});
  }

 private:
  std::optional<io::ParticipantTable> table_;
};

}  // namespace erpmeter::command
