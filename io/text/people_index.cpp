#include "io/text/people_index.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "io/text/person_names.hpp"

namespace erpmeter::io {

void PeopleIndex::index_column(std::size_t column) {
  column_ = column;
  by_name_.clear();
  by_file_name_.clear();
  for (const SheetRow& row : sheet_.rows) {
    if (row.cells[column].empty()) continue;
    by_name_.emplace(person_key(row.cells[column]), &row);
    by_file_name_.emplace(utf8(path_of(person_key(row.cells[column])).filename()), &row);
  }
}

std::vector<const SheetRow*> PeopleIndex::rows_fitting(const engine::Member& member) const {
  const auto rows_in = [](const Index& index, const std::string& name) {
    std::vector<const SheetRow*> rows;
    for (auto [row, end] = index.equal_range(person_key(name)); row != end; ++row)
      rows.push_back(row->second);
    return rows;
  };
  for (const std::string& name : names_of(member, caller_)) {
    if (by_name_.contains(person_key(name))) return rows_in(by_name_, name);
  }
  return rows_in(by_file_name_, utf8(member.path.filename()));
}

void PeopleIndex::find_column(std::span<const engine::Member> members) {
  std::vector<std::ptrdiff_t> fitting(sheet_.header.cells.size());
  for (std::size_t column = 0; column < fitting.size(); ++column) {
    index_column(column);
    fitting[column] = std::ranges::count_if(
        members, [&](const engine::Member& member) { return !rows_fitting(member).empty(); });
    if (fitting[column] == std::ssize(members)) break;
  }
  const auto best = static_cast<std::size_t>(std::ranges::max_element(fitting) - fitting.begin());
  if (best != column_) index_column(best);
}

std::vector<const SheetRow*> PeopleIndex::rows_of(const engine::Member& member) const {
  std::vector<const SheetRow*> rows = rows_fitting(member);
  if (!rows.empty()) return rows;
  const std::string& title = sheet_.header.cells[column_];
  if (!title.empty() &&
      std::ranges::count(names_of(member, caller_), person_key(title), person_key) > 0)
    refuse_data("line {} is taken for the header; put one such as {} above it", sheet_.header.line,
                example_);
  refuse_data("column \"{}\" has no row for {}; add one with {}{}", title, utf8(member.path),
              utf8(member.path.filename()),
              owners_.empty() && !sheet_.rows.empty()
                  ? fmt::format(" (its first is \"{}\")", sheet_.rows[0].cells[column_])
                  : "");
}

void PeopleIndex::claim(const SheetRow& row, const engine::Member& member) {
  if (const auto [owner, is_new] = owners_.try_emplace(&row, member.path); !is_new) {
    refuse_data("line {} fits both {} and {}; give each a row with its path", row.line,
                utf8(owner->second), utf8(member.path));
  }
}

}  // namespace erpmeter::io
