#include "io/text/people_table.hpp"

#include <algorithm>

#include "base/os/path.hpp"
#include "io/text/person_names.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {
namespace {

bool is_for_notes(std::string_view title) {
  constexpr auto words =
      std::to_array<std::string_view>({"note", "notes", "comment", "comments", "remarks", "group"});
  return title.starts_with('#') || std::ranges::count(words, keyword(title)) > 0;
}

// It is the first whose title is no key and not for notes.
void put_names_first(Sheet& sheet) {
  const std::vector<std::string>& titles = sheet.header.cells;
  const auto names = std::ranges::find_if(titles, [](const std::string& title) {
    return title.find('.') == std::string::npos && !is_for_notes(title);
  });
  const std::ptrdiff_t place = names == titles.end() || names->empty() ? 0 : names - titles.begin();
  std::swap(sheet.header.cells[0], sheet.header.cells[place]);
  for (SheetRow& row : sheet.rows) std::swap(row.cells[0], row.cells[place]);
}

}  // namespace

PeopleTable::PeopleTable(std::filesystem::path path, std::vector<engine::TypedStep> steps,
                         const Caller& caller)
    : path_(std::move(path)), steps_(std::move(steps)), caller_(caller) {
  at_place(utf8(path_), [&] {
    sheet_ = parse_sheet(read_table_file(path_, caller), "person,blinks.threshold");
    put_names_first(sheet_);
    for (std::size_t place = 1; place < sheet_.header.cells.size(); ++place) {
      at_place(
          fmt::format("line {}, column \"{}\"", sheet_.header.line, sheet_.header.cells[place]),
          [&] { add_column(place); });
    }
    for (std::size_t i = 0; i < sheet_.rows.size(); ++i) {
      const SheetRow& row = sheet_.rows[i];
      if (row.cells[0].empty())
        refuse_data("line {}: expected a person in column \"{}\"; fill it in", row.line,
                    sheet_.header.cells[0]);
      const auto earlier = row_of_name_.try_emplace(person_key(row.cells[0]), i).first;
      if (earlier->second != i)
        refuse_data("lines {} and {} are both for {}; keep one", sheet_.rows[earlier->second].line,
                    row.line, row.cells[0]);
    }
  });
}

// A step without a name goes by what it does, if no other does the same.
std::size_t PeopleTable::step_called(std::string_view name) const {
  const std::string word = keyword(name);
  auto step = std::ranges::find(steps_, word,
                                [](const engine::TypedStep& one) { return keyword(one.name); });
  if (step == steps_.end() || word.empty()) {
    const auto alike = std::ranges::count(steps_, word, &engine::TypedStep::kind);
    if (alike > 1)
      refuse_usage(
          "{} steps do \"{}\"; give the one that is meant a name, as in name = \"blinks\", and "
          "start the column with that",
          alike, name);
    step = std::ranges::find(steps_, word, &engine::TypedStep::kind);
  }
  if (step != steps_.end()) return static_cast<std::size_t>(step - steps_.begin());
  std::vector<std::string> known;
  known.reserve(steps_.size());
  for (const engine::TypedStep& one : steps_)
    known.push_back(one.name.empty() ? one.kind : one.name);
  refuse_usage("no step is called \"{}\"; {}", name, suggest(name, known));
}

void PeopleTable::add_column(std::size_t place) {
  const std::string_view title = sheet_.header.cells[place];
  const auto is_empty = [&](const SheetRow& row) { return row.cells[place].empty(); };
  if (is_for_notes(title) || (title.empty() && std::ranges::all_of(sheet_.rows, is_empty))) return;
  const std::size_t dot = title.rfind('.');
  if (dot == std::string_view::npos)
    refuse_usage(
        "expected a step and its key, such as blinks.threshold, with the people in the first "
        "column; start the title of a column that is only for you with #");
  const std::size_t step = step_called(title.substr(0, dot));
  engine::Step unused{"", "", engine::action_named(steps_[step].kind)};
  const OptionHelp key = engine::key_named(engine::options_of(unused), title.substr(dot + 1));
  if (std::ranges::any_of(columns_, [&](const Column& other) {
        return other.step == step && other.key.name == key.name;
      }))
    refuse_usage("an earlier column sets this key too; keep one");
  columns_.push_back({place, step, key});
}

// In a tie the pipeline's own value wins, which is the empty one.
PeopleTable::Consensus PeopleTable::consensus_of(const std::vector<const SheetRow*>& rows) const {
  constexpr std::size_t most_listed = 6;
  Consensus consensus{*rows.front(), {}};
  for (const Column& column : columns_) {
    std::map<std::string, std::size_t, decltype(&natural_less)> counts(natural_less);
    for (const SheetRow* row : rows) ++counts[value_in(*row, column)];
    const auto most =
        std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
    consensus.row.cells[column.place] = most->first;
    counts.erase(most);
    if (counts.empty()) continue;
    std::vector<std::string> others;
    others.reserve(counts.size());
    for (const auto& entry : counts)
      others.push_back(entry.first.empty() ? "the pipeline's" : entry.first);
    const engine::TypedStep& step = steps_[column.step];
    consensus.exceptions.push_back(
        fmt::format("{} in the step “{}” ({})", replaced(column.key.name, '-', ' '),
                    step.name.empty() ? step.kind : step.name,
                    others.size() > most_listed ? counted(others.size(), "value")
                                                : fmt::format("{}", fmt::join(others, " or "))));
  }
  return consensus;
}

const SheetRow& PeopleTable::row_of(const engine::Member& person) const {
  for (const std::string& name : names_of(person, caller_)) {
    const auto found = row_of_name_.find(person_key(name));
    if (found != row_of_name_.end()) return sheet_.rows[found->second];
  }
  refuse_data(
      "{}: it has no row for {}; add one with {} in its first column, and empty cells for the "
      "pipeline's own values",
      utf8(path_), utf8(person.path), person.name);
}

// A decimal comma is taken for one only where nothing else can be meant.
std::string PeopleTable::value_in(const SheetRow& row, const Column& column) const {
  const std::string& cell = row.cells[column.place];
  if (keyword(cell) == "default") return "";
  const bool is_one_number =
      column.key.kind == OptionKind::number ||
      ((column.key.name == "threshold" || column.key.name == "width") && sheet_.separator == ';');
  const std::string with_point = replaced(cell, ',', '.');
  return is_one_number && !may_group_thousands(cell) && parse_number(with_point) ? with_point
                                                                                 : cell;
}

std::vector<engine::TypedStep> PeopleTable::steps_with(const SheetRow& row) const {
  std::vector<engine::TypedStep> steps = steps_;
  for (const Column& column : columns_) {
    Setting setting{std::string(column.key.name), value_in(row, column)};
    if (setting.value.empty()) continue;
    engine::TypedStep& step = steps[column.step];
    std::erase_if(step.settings, [&](const Setting& old) { return old.name == setting.name; });
    step.settings.push_back(std::move(setting));
    step.place =
        fmt::format("{} with line {} of {}", steps_[column.step].place, row.line, utf8(path_));
  }
  return steps;
}

}  // namespace erpmeter::io
