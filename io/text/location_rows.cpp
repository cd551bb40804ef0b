#include "io/text/location_rows.hpp"

#include <algorithm>
#include <pugixml.hpp>
#include <utility>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "io/text/sheet.hpp"

namespace erpmeter::io {
namespace {

using Cells = std::vector<std::string>;

// A comma may be a decimal one, so it is tried last.
constexpr std::string_view cell_separators = "\t;| ,";

struct TextLine {
  std::size_t number = 0;
  std::string_view text;
};

std::vector<TextLine> lines_without_comments(std::string_view text) {
  std::vector<TextLine> lines;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    // "#" may also head a column of numbers.
    const bool is_comment = (line.starts_with('#') && !line.starts_with("#\t")) ||
                            line.starts_with('%') || line.starts_with("//");
    if (line.empty() || is_comment) continue;
    // Tabs at the start stand for empty cells.
    const std::size_t start = text.rfind('\n', line.data() - text.data()) + 1;
    lines.push_back({number, {text.data() + start, line.data() + line.size()}});
    if (lines.size() > most_channels)
      refuse_data("it has more than {} lines; check that it is the right file", most_channels);
  }
  return lines;
}

// Columns are often lined up with a mixture of blanks and tabs.
Cells filled_cells_of(std::string_view line, char separator) {
  Cells cells = cells_of_line(
      separator == ' ' ? replaced(replaced(line, '\t', ' '), ", ", " ") : line, separator);
  std::erase(cells, "");
  return cells;
}

// By the first separator that gives enough of them.
Cells loose_cells(std::string_view line, std::size_t fewest) {
  for (const char separator : cell_separators) {
    Cells cells = filled_cells_of(line, separator);
    if (cells.size() >= fewest) return cells;
  }
  const std::vector<std::string_view> words = words_of(line, "\t;| \"");
  return words.size() > 1 ? Cells(words.begin(), words.end()) : filled_cells_of(line, ',');
}

bool starts_like_number(std::string_view cell) {
  const std::size_t digit = cell.find_first_of("0123456789");
  return digit != std::string_view::npos && cell.find_first_not_of("+-−.,") >= digit;
}

LocationRow named_cells(std::size_t line, const Cells& names, const Cells& cells) {
  LocationRow row{line, {}};
  for (std::size_t i = 0; i < std::min(names.size(), cells.size()); ++i)
    row.cells.emplace(names[i], cells[i]);
  return row;
}

[[noreturn]] void refuse_cells(const TextLine& line, const Cells& names) {
  refuse_data(
      "line {} is \"{:.80}\", but should have {}; mend it, with tabs between them, or start it "
      "with # if it is a comment",
      line.number, trim(line.text), fmt::join(names, ", "));
}

// Empty unless the line names the labels and a whole set of coordinates.
Cells location_headings(std::string_view line, char separator) {
  Cells names = separator == ' ' ? filled_cells_of(line, ' ') : cells_of_line(line, separator);
  for (std::string& name : names)
    name = lower_ascii(trim(name.substr(0, name.find_first_of("(["))));
  const auto has = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
  for (const char* name : {"labels", "name", "site", "electrode", "channel"}) {
    if (!has("label")) std::ranges::replace(names, std::string(name), std::string("label"));
  }
  const bool has_coordinates = (has("x") && has("y") && has("z")) ||
                               (has("theta") && (has("phi") || has("radius"))) ||
                               (has("sph_theta") && has("sph_phi"));
  return has("label") && has_coordinates ? names : Cells();
}

LocationRow row_under_header(const TextLine& line, Cells names, char separator) {
  Cells cells = separator == ' ' ? Cells() : cells_of_line(line.text, separator);
  const bool is_separated = cells.size() > 1;
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  if (is_separated && cells.size() <= names.size()) return named_cells(line.number, names, cells);

  // Empty cells then only line the others up.
  std::erase(names, "");
  std::erase(cells, "");
  if (!is_separated) cells = loose_cells(line.text, names.size());
  if (cells.size() == names.size()) return named_cells(line.number, names, cells);
  if (std::ranges::any_of(cells, starts_like_number)) refuse_cells(line, names);
  return {line.number, {}};
}

// BESA's lines may start with a type, and end with a radius.
Cells elp_columns(const Cells& cells) {
  const bool has_type =
      cells.size() > 4 ||
      (cells.size() == 4 && (lower_ascii(cells[0]) == "eeg" || !starts_like_number(cells[1])));
  Cells names{"label", "theta", "phi"};
  if (has_type) names.insert(names.begin(), "type");
  if (cells.size() > names.size()) names.emplace_back("radius");
  return names;
}

Cells usual_columns(std::string_view ending) {
  if (ending == ".loc" || ending == ".locs") return {"number", "theta", "radius", "label"};
  if (ending == ".sfp") return {"label", "x", "y", "z"};
  if (ending == ".txt" || ending == ".elp") return {"label", "theta", "phi"};
  refuse_data("it has no header; start it with the names of its columns, such as {}",
              ending == ".ced" ? "labels, theta and radius" : "name, x, y and z");
}

std::vector<LocationRow> rows_without_header(const std::vector<TextLine>& lines,
                                             std::string_view ending) {
  const Cells usual = usual_columns(ending);
  std::vector<LocationRow> rows;
  for (const TextLine& line : lines) {
    const Cells cells = loose_cells(line.text, usual.size());
    const Cells names = ending == ".elp" ? elp_columns(cells) : usual;
    const auto numbers = std::ranges::count_if(cells, starts_like_number);
    // A title may have a year or the like, and a count of the electrodes may stand first.
    const bool is_title = rows.empty() && numbers == 1 && cells.size() != names.size();
    if (numbers == 0 || is_title) continue;
    if (cells.size() != names.size()) refuse_cells(line, names);
    rows.push_back(named_cells(line.number, names, cells));
  }
  return rows;
}

// The lines that follow the heading, up to the next of ASA's keywords.
std::vector<TextLine> elc_block(const std::vector<TextLine>& lines, std::string_view heading) {
  std::vector<TextLine> block;
  bool is_inside = false;
  for (const TextLine& line : lines) {
    const std::string start = lower_ascii(trim(line.text));
    const std::string word = start.substr(0, start.find_first_of(" \t=:;,"));
    if (word == "positions" || word == "labels" || word == "headshapepoints" ||
        word == "polygons" || word.starts_with("number") || word.starts_with("unit")) {
      is_inside = word == heading;
    } else if (is_inside) {
      block.push_back(line);
    }
  }
  return block;
}

}  // namespace

std::vector<LocationRow> rows_of_location_table(std::string_view text, std::string_view ending) {
  const std::vector<TextLine> lines = lines_without_comments(text);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (const char separator : cell_separators) {
      const Cells names = location_headings(lines[i].text, separator);
      if (names.empty()) continue;
      std::vector<LocationRow> rows;
      for (std::size_t next = i + 1; next < lines.size(); ++next) {
        if (lines[next].text != lines[i].text)
          rows.push_back(row_under_header(lines[next], names, separator));
      }
      return rows;
    }
  }
  return rows_without_header(lines, ending);
}

std::vector<LocationRow> rows_of_elc(std::string_view text) {
  const std::vector<TextLine> lines = lines_without_comments(text);
  const Cells names{"x", "y", "z"};
  std::vector<LocationRow> rows;
  for (const TextLine& line : elc_block(lines, "positions")) {
    // Newer files have "Fp1 : x y z".
    const std::size_t colon = line.text.rfind(':');
    const Cells cells = loose_cells(line.text.substr(colon + 1), names.size());
    if (cells.size() != names.size()) refuse_cells(line, names);
    rows.push_back(named_cells(line.number, names, cells));
    if (colon != std::string_view::npos)
      rows.back().cells["label"] = trim(line.text.substr(0, colon));
  }

  const std::vector<TextLine> label_lines = elc_block(lines, "labels");
  if (label_lines.empty()) return rows;
  Cells labels;
  for (const TextLine& line : label_lines) {
    const char separator = label_lines.size() == rows.size() ? '\t' : ' ';
    std::ranges::move(filled_cells_of(line.text, separator), std::back_inserter(labels));
  }
  if (labels.size() != rows.size()) {
    refuse_data("it has {} from line {} on, but {}; give each position one label",
                counted(labels.size(), "label"), label_lines.front().number,
                counted(rows.size(), "position"));
  }
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].cells.emplace("label", labels[i]);
  return rows;
}

std::vector<LocationRow> rows_of_bvef(std::string_view text) {
  // Offsets only grow, so each line is counted once.
  std::size_t line = 1;
  std::size_t passed = 0;
  const auto line_at = [&](std::ptrdiff_t offset) {
    for (; passed < text.size() && std::cmp_less(passed, offset); ++passed)
      line += text[passed] == '\n' ? 1 : 0;
    return line;
  };
  pugi::xml_document document;
  if (const pugi::xml_parse_result parsed =
          document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
      !parsed) {
    refuse_data("line {} is not valid XML ({}); export the file again", line_at(parsed.offset),
                parsed.description());
  }
  std::vector<LocationRow> rows;
  for (const pugi::xml_node electrode : document.document_element().children("Electrode")) {
    const auto cell = [&](const char* name) {
      return std::string(trim(electrode.child_value(name)));
    };
    rows.push_back(named_cells(line_at(electrode.offset_debug()),
                               {"label", "theta", "phi", "radius"},
                               {cell("Name"), cell("Theta"), cell("Phi"), cell("Radius")}));
  }
  return rows;
}

}  // namespace erpmeter::io
