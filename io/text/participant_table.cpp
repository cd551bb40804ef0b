#include "io/text/participant_table.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {
namespace {

namespace fs = std::filesystem;

bool is_missing(std::string_view cell) {
  const std::string word = folded(cell);
  return word.empty() || word == "n/a" || word == "na" || word == "nan" || word == "#n/a";
}

// Not one that belongs to a file's name, or to a drive.
std::size_t colon_before_column(const std::string& name, const Caller& caller) {
  const std::size_t colon = name.rfind(':');
  const bool is_of_drive = colon == 1 && name.find_first_of("/\\") == 2;
  std::error_code error;
  return is_of_drive || fs::exists(caller.locate(path_of(name)), error) ? std::string::npos : colon;
}

}  // namespace

ParticipantTable::ParticipantTable(const std::string& name, Use use, const Caller& caller)
    : use_(use), caller_(caller) {
  const std::size_t colon = colon_before_column(name, caller);
  path_ = path_of(name.substr(0, colon));
  at_place(utf8(path_), [&] {
    sheet_ = parse_sheet(read_table_file(path_, caller));
    has_named_column_ = colon != std::string::npos;
    if (!has_named_column_) return;
    const std::vector<std::string>& titles = sheet_.header.cells;
    const std::string wanted = name.substr(colon + 1);
    const auto matches = std::ranges::count(titles, folded(wanted), folded);
    if (matches == 0) refuse_data("there is no column \"{}\"; {}", wanted, suggest(wanted, titles));
    if (matches > 1)
      refuse_data("{} columns are called \"{}\"; rename all but one", matches, wanted);
    column_ = static_cast<std::size_t>(std::ranges::find(titles, folded(wanted), folded) -
                                       titles.begin());
  });
}

std::string ParticipantTable::column_hint() const {
  if (has_named_column_ || sheet_.header.cells.size() < 3) return "";
  return fmt::format(". For another column than \"{}\", write {}:COLUMN", column_name(),
                     utf8(path_));
}

void ParticipantTable::find_columns(std::span<const engine::Member> members) {
  index_.find_column(members);
  if (!has_named_column_) choose_values();
  for (const SheetRow& row : sheet_.rows)
    first_spellings_.try_emplace(folded(row.cells[column_]), row.cells[column_]);
}

void ParticipantTable::choose_values() {
  const std::vector<std::string>& titles = sheet_.header.cells;
  const auto group =
      static_cast<std::size_t>(std::ranges::find(titles, "group", folded) - titles.begin());
  const bool has_group =
      use_ != Use::covariate && group < titles.size() && group != index_.column();
  if (has_group && (index_.column() > 0 || use_ == Use::group_column)) {
    column_ = group;
  } else if (index_.column() == 0) {
    if (has_group && group != column_)
      caller_.warn(
          fmt::format("{0}: the groups are those of column \"{1}\"; for another, write {0}:{2}",
                      utf8(path_), titles[column_], titles[group]));
  } else if (titles.size() == 2) {
    column_ = 0;
  } else {
    refuse_data(
        "{0}: column \"{1}\" names the files, but which holds their values? Name it, as in {0}:{2}",
        utf8(path_), titles[index_.column()], titles[(index_.column() + 1) % titles.size()]);
  }
}

const SheetRow* ParticipantTable::row_of(const engine::Member& member) const {
  const std::vector<const SheetRow*> rows = index_.rows_of(member);
  const SheetRow* row = rows.front();
  for (const SheetRow* other : rows) {
    if (folded(other->cells[column_]) == folded(row->cells[column_])) continue;
    refuse_data("lines {} and {} both fit {}, and disagree; keep one", row->line, other->line,
                utf8(member.path));
  }
  if (is_missing(row->cells[column_])) {
    refuse_data("line {}: {} has no {}; fill it in, or leave that file out", row->line,
                row->cells[index_.column()], sheet_.header.cells[column_]);
  }
  return row;
}

const SheetRow* ParticipantTable::claimed_row(const engine::Member& member) {
  const SheetRow* row = row_of(member);
  index_.claim(*row, member);
  return row;
}

std::vector<const SheetRow*> ParticipantTable::rows_of(std::span<const engine::Member> members) {
  std::vector<const SheetRow*> rows;
  rows.reserve(members.size());
  for (const engine::Member& member : members) rows.push_back(claimed_row(member));
  return rows;
}

std::string ParticipantTable::group_of(const engine::Member& member) const {
  const std::string& own = at_place(utf8(path_), [&] { return row_of(member); })->cells[column_];
  return first_spellings_.at(folded(own));
}

void ParticipantTable::claim_row(const engine::Member& member) {
  at_place(utf8(path_), [&] { claimed_row(member); });
}

ParticipantTable::Groups ParticipantTable::groups_of(std::span<const engine::Member> members,
                                                     bool may_be_several) {
  return at_place(utf8(path_), [&] {
    const std::vector<const SheetRow*> rows = rows_of(members);
    std::vector<std::string> used;
    used.reserve(rows.size());
    for (const SheetRow* row : rows) used.push_back(folded(row->cells[column_]));

    Groups groups;
    std::vector<std::string>& names = groups.first;
    for (const SheetRow& row : sheet_.rows) {
      const std::string key = folded(row.cells[column_]);
      if (std::ranges::count(names, key, folded) == 0 && std::ranges::count(used, key) > 0)
        names.push_back(row.cells[column_]);
    }
    const auto refuse = [&](std::string_view rule) {
      refuse_data("column \"{}\" puts the ERPsets into {} ({:.200}); {}{}",
                  sheet_.header.cells[column_], counted(names.size(), "group"),
                  fmt::format("{}", fmt::join(names, ", ")), rule, column_hint());
    };
    if (names.size() < 2) refuse("there must be two");
    if (names.size() > 2 && !may_be_several) refuse("there must be two, except for jackknife");
    for (const std::string& name : names) {
      // It is often a slip of the pen.
      if (std::ranges::count(used, folded(name)) == 1)
        refuse(
            fmt::format("group \"{}\" has 1 ERPset, but each needs at least 2, so correct its "
                        "name, add files or leave that one out",
                        name));
    }
    for (const std::string& key : used)
      groups.second.push_back(
          static_cast<int>(std::ranges::find(names, key, folded) - names.begin()));
    return groups;
  });
}

std::vector<double> ParticipantTable::numbers_in(const std::vector<const SheetRow*>& rows) const {
  const auto any_cell = [&](auto test) {
    return std::ranges::any_of(
        rows, [&](const SheetRow* row) { return test(std::string_view(row->cells[column_])); });
  };
  const auto has = [](std::string_view cell, char c) {
    return cell.find(c) != std::string_view::npos;
  };
  const bool has_decimal_commas = !any_cell([&](std::string_view cell) {
    return has(cell, '.');
  }) && (sheet_.separator == ';' || any_cell([&](std::string_view cell) {
           return has(cell, ',') && !may_group_thousands(cell);
         }));

  std::vector<double> numbers;
  for (const SheetRow* row : rows) {
    const std::string& cell = row->cells[column_];
    const std::optional<double> number =
        parse_number(has_decimal_commas ? replaced(cell, ',', '.') : cell);
    if (!number) {
      refuse_data(
          "line {}: \"{}\" is not clearly a number; write it like 1234.5, with no unit or "
          "thousands mark{}",
          row->line, cell, column_hint());
    }
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<double> ParticipantTable::numbers_of(std::span<const engine::Member> members) {
  return at_place(utf8(path_), [&] { return numbers_in(rows_of(members)); });
}

}  // namespace erpmeter::io
