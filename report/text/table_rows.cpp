#include "report/text/table_rows.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "base/first_few.hpp"
#include "base/folded.hpp"
#include "base/names.hpp"

namespace erpmeter::report {
namespace {

std::string cell_text(const Column& column, std::size_t row) {
  if (!column.codes.empty()) return column.texts[column.codes[row]];
  return std::isnan(column.numbers[row]) ? "" : fmt::format("{:.12g}", column.numbers[row]);
}

auto is_named(std::string_view name) {
  return [wanted = keyword(name)](const Column& column) { return keyword(column.name) == wanted; };
}

int level_named(const Levels& all, std::string_view wanted) {
  const auto found = std::ranges::find_if(all.values, [&](const std::string& value) {
    return same_label(value, wanted) ||
           (parse_number(value) && parse_number(value) == parse_number(wanted));
  });
  if (found == all.values.end())
    refuse_data("no row has {} \"{}\"; choose from {}", all.name, wanted, first_few(all.values));
  return static_cast<int>(found - all.values.begin());
}

}  // namespace

TableRows::TableRows(const Table& table, std::string_view origin)
    : table_(&table),
      origin_(origin),
      rows_(table.front().numbers.size() + table.front().codes.size()) {
  std::iota(rows_.begin(), rows_.end(), 0);
}

bool TableRows::has(std::string_view column) const {
  return std::ranges::any_of(*table_, is_named(column));
}

const Column& TableRows::column_named(std::string_view name) const {
  if (!has(name)) refuse_data("it has no column {}; give {}", name, origin_);
  return *std::ranges::find_if(*table_, is_named(name));
}

std::vector<double> TableRows::numbers(std::string_view name) const {
  const Column& column = column_named(name);
  if (!column.codes.empty())
    refuse_data("column {} has text among its numbers; give {}", name, origin_);
  std::vector<double> own(rows_.size());
  std::ranges::transform(rows_, own.begin(), [&](std::size_t row) { return column.numbers[row]; });
  return own;
}

std::string TableRows::text(std::string_view column, std::size_t row) const {
  return cell_text(column_named(column), rows_[row]);
}

Levels TableRows::levels(std::string_view name) const {
  const Column& column = column_named(name);
  Levels found{column.name};
  found.of_row.reserve(rows_.size());
  std::map<double, int> known;
  for (const std::size_t row : rows_) {
    const double key = column.codes.empty() ? column.numbers[row] : column.codes[row];
    if (std::isnan(key) || (!column.codes.empty() && column.texts[column.codes[row]].empty())) {
      found.of_row.push_back(Levels::none);
      continue;
    }
    const auto [entry, is_new] = known.try_emplace(key, static_cast<int>(known.size()));
    if (is_new) found.values.push_back(cell_text(column, row));
    found.of_row.push_back(entry->second);
  }
  return found;
}

TableRows TableRows::at_level(const Levels& levels, int level) const {
  TableRows some = *this;
  some.rows_.clear();
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (levels.of_row[i] == level) some.rows_.push_back(rows_[i]);
  }
  return some;
}

TableRows TableRows::where(const std::vector<std::string>& conditions) const {
  std::map<std::string, std::vector<std::string_view>> wanted_in_column;
  for (const std::string_view condition : conditions) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string_view::npos)
      refuse_usage("where \"{}\" is not a column and a value; write it like measure=mean",
                   condition);
    const std::string_view name = trim(condition.substr(0, equals));
    std::vector<std::string> names;
    for (const Column& column : *table_) names.push_back(column.name);
    if (!has(name)) refuse_data("it has no column \"{}\"; {}", name, suggest(name, names));
    wanted_in_column[keyword(name)].push_back(trim(condition.substr(equals + 1)));
  }
  std::vector<bool> is_kept(rows_.size(), true);
  for (const auto& [name, values] : wanted_in_column) {
    const Levels all = levels(name);
    std::set<int> wanted;
    for (const std::string_view value : values) wanted.insert(level_named(all, value));
    for (std::size_t i = 0; i < rows_.size(); ++i)
      is_kept[i] = is_kept[i] && wanted.contains(all.of_row[i]);
  }
  TableRows some = at_level({"", {}, {is_kept.begin(), is_kept.end()}}, 1);
  if (some.size() == 0)
    refuse_data("no row has all of {}; leave out one of them", fmt::join(conditions, ", "));
  return some;
}

}  // namespace erpmeter::report
