#include "io/text/window_table.hpp"

#include <algorithm>
#include <memory>
#include <mutex>
#include <set>

#include "base/first_few.hpp"
#include "base/folded.hpp"
#include "base/names.hpp"
#include "base/os/path.hpp"
#include "engine/request/intervals.hpp"
#include "io/text/people_index.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {
namespace {

constexpr std::string_view example_header = "file,start,end";

// "Start (ms)", "start_ms" and "window start" are all "start".
std::string plain_title(std::string_view title) {
  std::string letters = keyword(title);
  std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
  if (letters.ends_with("ms")) letters.resize(letters.size() - 2);
  constexpr std::string_view prefix = "window";
  return letters.starts_with(prefix) && letters != prefix ? letters.substr(prefix.size()) : letters;
}

class WindowTable {
 public:
  WindowTable(const std::filesystem::path& path, const Caller& caller)
      : path_(path),
        caller_(caller),
        sheet_(parse_sheet(read_table_file(path, caller), example_header)),
        index_(sheet_, example_header, caller),
        starts_(column_among({"start", "from", "begin"})),
        ends_(column_among({"end", "to", "stop"})),
        windows_(column_among({"window"})),
        bins_(column_among({"bin", "bins", "binlabel", "condition"})),
        channels_(column_among({"channel", "channels", "channellabel", "electrode"})) {
    if (!(starts_ && ends_) && !windows_)
      refuse_data("line {}: the header has no columns start and end; make it like {}",
                  sheet_.header.line, example_header);
  }

  std::vector<engine::WindowRow> rows_of(const engine::Member& person) {
    const std::scoped_lock lock(mutex_);
    if (seen_.empty()) {
      index_.find_column({&person, 1});
      warn_of_unused_columns();
    }
    const bool is_new = !seen_.contains(person.path);
    std::vector<engine::WindowRow> rows;
    std::map<std::pair<std::string, std::string>, std::size_t> lines;
    for (const SheetRow* row : index_.rows_of(person)) {
      if (is_new) index_.claim(*row, person);
      const engine::WindowRow& own = rows.emplace_back(engine::WindowRow{
          row->line, cell_in(*row, bins_), cell_in(*row, channels_), window_in(*row)});
      const auto [other, is_first] =
          lines.try_emplace({folded(own.bin), folded(own.channel)}, own.line);
      if (!is_first)
        refuse_data("lines {} and {} both give {} a window; keep one{}", other->second, own.line,
                    row->cells[index_.column()],
                    bins_ || channels_ ? "" : ", or tell them apart in a column bin or channel");
    }
    seen_.insert(person.path);
    return rows;
  }

 private:
  // A misspelt "channel" would give a row to every channel.
  void warn_of_unused_columns() const {
    const std::array used{starts_, ends_,     windows_,
                          bins_,   channels_, std::optional(index_.column())};
    std::vector<std::string> unused;
    for (std::size_t column = 0; column < sheet_.header.cells.size(); ++column) {
      const std::string& title = sheet_.header.cells[column];
      if (!title.empty() && std::ranges::count(used, column) == 0) unused.push_back(title);
    }
    if (!unused.empty() && !(bins_ && channels_))
      caller_.warn(
          fmt::format("{}: these columns are not used: {}; one that gives rows to a bin or a "
                      "channel must be called bin or channel",
                      utf8(path_), first_few(unused)));
  }

  // The first of the titles that it has.
  [[nodiscard]] std::optional<std::size_t> column_among(
      std::initializer_list<std::string_view> wanted) const {
    const std::vector<std::string>& titles = sheet_.header.cells;
    for (const std::string_view name : wanted) {
      const auto count = std::ranges::count(titles, name, plain_title);
      if (count > 1) refuse_data("{} columns are called {}; keep one", count, name);
      if (count == 1) return std::ranges::find(titles, name, plain_title) - titles.begin();
    }
    return std::nullopt;
  }

  static std::string cell_in(const SheetRow& row, std::optional<std::size_t> column) {
    if (!column || keyword(row.cells[*column]) == "all") return "";
    return std::string(without_guard(row.cells[*column]));
  }

  [[nodiscard]] double time_in(const SheetRow& row, std::size_t column) const {
    const std::string cell = cell_in(row, column);
    const bool is_unclear = sheet_.separator != ';' && may_group_thousands(cell);
    const std::optional<Window> time = engine::try_window(replaced(cell, ',', '.'));
    if (is_unclear || !time || time->end_ms)
      refuse_data("line {}: {} \"{}\" is not clearly a time in ms; write it like 312.5", row.line,
                  sheet_.header.cells[column], cell);
    return time->start_ms;
  }

  [[nodiscard]] Window window_in(const SheetRow& row) const {
    const Window window = starts_ && ends_ ? Window{time_in(row, *starts_), time_in(row, *ends_)}
                                           : at_place(fmt::format("line {}", row.line), [&] {
                                               return engine::parse_window(cell_in(row, windows_));
                                             });
    if (window.end_ms.value_or(window.start_ms) < window.start_ms)
      refuse_data("line {}: the window ends at {} ms, before its start at {}; swap them", row.line,
                  *window.end_ms, window.start_ms);
    return window;
  }

  std::filesystem::path path_;
  const Caller& caller_;
  Sheet sheet_;
  PeopleIndex index_;
  std::optional<std::size_t> starts_;
  std::optional<std::size_t> ends_;
  std::optional<std::size_t> windows_;  // both in one cell
  std::optional<std::size_t> bins_;
  std::optional<std::size_t> channels_;
  std::mutex mutex_;
  std::set<std::filesystem::path> seen_;
};

}  // namespace

engine::WindowFinder read_window_tables(const Plan& plan, const Caller& caller) {
  const auto tables = std::make_shared<std::map<std::filesystem::path, WindowTable>>();
  for (const Request& request : plan.requests) {
    const std::filesystem::path& path = request.measure.window_table;
    if (!path.empty()) at_place(utf8(path), [&] { tables->try_emplace(path, path, caller); });
  }
  return [tables](const std::filesystem::path& table, const engine::Member& person) {
    return tables->at(table).rows_of(person);
  };
}

}  // namespace erpmeter::io
