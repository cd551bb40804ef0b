#include "gui/history.hpp"

#include <fmt/format.h>

#include <numeric>

#include "erpmeter/detail/system.hpp"

namespace erpmeter::gui {
namespace {

constexpr std::size_t most_rows_shown = 200;
// Making a table only to show its start would take long beyond this.
constexpr std::size_t most_scores_tabulated = 1'000'000;
constexpr std::size_t most_warnings = 200;
// Each can take 40 MB of the disk.
constexpr std::size_t most_pages_kept = 30;

Json first_rows(const Table& table) {
  if (table.empty()) return nullptr;
  const std::size_t count = std::max(table.front().numbers.size(), table.front().codes.size());
  Json json{{"rowCount", count}};
  for (const Column& column : table) {
    Json cells = Json::array();
    for (std::size_t row = 0; row < std::min(count, most_rows_shown); ++row)
      cells.push_back(column.codes.empty() ? Json(column.numbers.at(row))
                                           : Json(column.texts.at(column.codes[row])));
    json["columns"].push_back({{"name", column.name}, {"cells", std::move(cells)}});
  }
  return json;
}

Json table_of(const RunReport& report) {
  if (!report.results.columns.empty() || !report.scores) return first_rows(report.results.columns);
  const std::vector<std::size_t> shape = report.scores->shape();
  const std::size_t count =
      std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
  return count <= most_scores_tabulated ? first_rows(report.scores->table())
                                        : Json{{"rowCount", count}, {"columns", Json::array()}};
}

Json describe_result(const RunReport& report, const detail::Display& display,
                     const std::vector<std::string>& warnings) {
  Json statuses = Json::object();
  for (const auto& [status, count] : report.summary.statuses) statuses[name_of(status)] = count;
  return {{"notes", display.notes},
          {"warnings", warnings},
          {"skipped", report.summary.skipped},
          {"statuses", statuses},
          {"text", report.text},
          {"methods", report.summary.methods},
          {"table", table_of(report)},
          {"figure", report.figure ? report.figure->svg() : ""}};
}

}  // namespace

Json History::run(const Invocation& invocation, const Execution& execution) {
  const std::size_t number = [&] {
    const std::scoped_lock lock(mutex_);
    return runs_.size() + 1;
  }();
  const std::filesystem::path own_page = page_path(number);
  std::vector<std::string> warnings;
  Execution heard = execution;
  heard.on_warning = [&](std::string_view message) {
    if (warnings.size() < most_warnings) warnings.emplace_back(message);
    if (warnings.size() == most_warnings)
      warnings.emplace_back("any further warnings are left out");
  };
  detail::Display display{detail::shell_line(invocation), own_page};
  const Invocation shown{
      .command = invocation.command, .settings = invocation.settings, .display = &display};
  RunReport report;
  try {
    report = erpmeter::run(shown, {}, heard);
  } catch (const UsageError&) {
    // Not every run can have a page, and the user did not ask for this one.
    if (display.page != own_page) throw;
    display = {display.command_line, {}};
    warnings.clear();
    report = erpmeter::run(shown, {}, heard);
  }

  // A page that the user named is copied, as a later run may replace it.
  std::error_code error;
  if (!display.page.empty() && display.page != own_page)
    std::filesystem::copy_file(display.page, own_page, error);
  std::erase(report.outputs, own_page);
  Json outputs = Json::array();
  for (const std::filesystem::path& path : report.outputs) outputs.push_back(detail::utf8(path));
  const std::string folder = detail::utf8(execution.folder);
  Json entry{
      {"number", number},
      {"command", command_named(invocation.command).name},
      {"settings", invocation.settings},
      {"folder", folder},
      {"outputs", outputs},
      {"shell", {"cd " + detail::for_shell(folder), display.command_line}},
      {"python", {fmt::format("os.chdir({})", text_of(folder)), detail::python_line(invocation)}},
      {"runFile", display.run_file}};
  keep({entry, describe_result(report, display, warnings)});
  return entry;
}

void History::keep(Run run) {
  const std::scoped_lock lock(mutex_);
  runs_.push_back(std::move(run));
  std::error_code error;
  if (runs_.size() > most_pages_kept)
    std::filesystem::remove(page_path(runs_.size() - most_pages_kept), error);
}

std::filesystem::path History::page_path(std::size_t number) const {
  return scratch_ / fmt::format("{}.html", number);
}

const History::Run& History::at(std::size_t number) const {
  if (number == 0 || number > runs_.size())
    throw Refusal(Refusal::unknown, fmt::format("there is no run {}", number));
  return runs_[number - 1];
}

Json History::list() const {
  const std::scoped_lock lock(mutex_);
  Json entries = Json::array();
  for (const Run& run : runs_) entries.push_back(run.entry);
  return entries;
}

Json History::result_of(std::size_t number) const {
  const std::scoped_lock lock(mutex_);
  Json result = at(number).result;
  result["hasPage"] = std::filesystem::exists(page_path(number));
  return result;
}

std::string History::page_of(std::size_t number) const {
  return detail::read_page(page_path(number));
}

}  // namespace erpmeter::gui
