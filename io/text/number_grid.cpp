#include "io/text/number_grid.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace erpmeter::io {
namespace {

struct GridLine {
  std::string_view text;
  std::size_t number;
};

std::vector<GridLine> filled_lines(std::string_view text) {
  std::vector<GridLine> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.find_first_not_of("\t ;,\"") != std::string_view::npos && !trim(line).starts_with('#'))
      lines.push_back({line, number});
  }
  return lines;
}

char separator_of(std::string_view line) {
  for (const char separator : {'\t', ';'}) {
    if (line.find(separator) != std::string_view::npos) return separator;
  }
  // Blanks between numbers with decimal commas also leave commas in the line.
  const bool has_commas = line.find(',') != std::string_view::npos;
  return has_commas && (line.find('.') != std::string_view::npos ||
                        trim(line).find(' ') == std::string_view::npos)
             ? ','
             : ' ';
}

std::optional<double> number_in(std::string text) {
  if (text.starts_with("−")) text.replace(0, std::string_view("−").size(), "-");
  const std::string word = lower_ascii(text);
  if (word == "nan" || word == "inf" || word == "-inf") return std::nan("");
  return parse_number(replaced(text, ',', '.'));
}

std::vector<GridCell> cells_of(const GridLine& line, char separator) {
  std::vector<GridCell> cells;
  for (std::string_view text : split(line.text, separator)) {
    if (text.size() > 1 && text.starts_with('"') && text.ends_with('"'))
      text = trim(text.substr(1, text.size() - 2));
    if (separator != ' ' || !text.empty())
      cells.push_back({std::string(text), number_in(std::string(text)), line.number});
  }
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  return cells;
}

}  // namespace

int GridCell::decimals() const {
  const std::size_t point = text.find_first_of(".,");
  return point == std::string::npos
             ? 0
             : static_cast<int>(std::min<std::size_t>(text.size() - point - 1, 20));
}

bool ends_in_numbers(std::string_view text) {
  const std::vector<GridLine> lines = filled_lines(text);
  if (lines.empty()) return false;
  const std::vector<GridCell> cells = cells_of(lines.back(), separator_of(lines.back().text));
  const auto numbers =
      std::ranges::count_if(cells, [](const GridCell& cell) { return cell.number.has_value(); });
  return numbers > 0 && numbers + 1 >= std::ssize(cells) && (numbers > 1 || lines.size() > 2);
}

NumberGrid parse_number_grid(std::string_view text) {
  const std::vector<GridLine> lines = filled_lines(text);
  const char separator = separator_of(lines.back().text);
  const std::size_t width = cells_of(lines.back(), separator).size();
  NumberGrid grid{{}, lines.back().text.ends_with('\t')};
  for (const GridLine& line : lines) {
    std::vector<GridCell> cells = cells_of(line, separator);
    const bool is_title = grid.rows.empty() && cells.size() == 1 && width > 1 && !cells[0].number;
    if (is_title) continue;
    if (cells.size() != width)
      refuse_data("line {} has {}, but the last line has {}; export it again", line.number,
                  counted(cells.size(), "value"), width);
    grid.rows.push_back(std::move(cells));
  }
  return grid;
}

}  // namespace erpmeter::io
