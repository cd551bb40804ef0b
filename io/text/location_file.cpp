#include "io/text/location_file.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "io/text/location_rows.hpp"

namespace erpmeter::io {
namespace {

using engine::LabelledPosition;
using engine::Nose;

enum class Coordinates : std::uint8_t { eeglab, besa, cartesian };

std::vector<LocationRow> location_rows(std::string_view text, std::string_view ending) {
  if (ending == ".elc") return rows_of_elc(text);
  if (ending == ".bvef") return rows_of_bvef(text);
  if (std::ranges::count(words_of(".loc .locs .ced .sfp .txt .elp .tsv"), ending) == 0) {
    refuse_data(
        "a file of locations is known by its ending; give a .ced, .loc, .locs, .sfp, .txt, .elp, "
        ".bvef, .elc or .tsv file");
  }
  return rows_of_location_table(text, ending);
}

Coordinates coordinates_in(const std::vector<LocationRow>& rows, std::string_view ending) {
  const auto have = [&](const std::string& name) {
    return std::ranges::any_of(rows, [&](const auto& row) { return row.cells.contains(name); });
  };
  if (have("theta") && have("phi")) return Coordinates::besa;
  return ending == ".ced" || have("sph_theta") || (have("theta") && have("radius"))
             ? Coordinates::eeglab
             : Coordinates::cartesian;
}

// NaN if the cell is left empty.
double coordinate_in(const LocationRow& row, const std::string& name) {
  const std::string text = row.text(name);
  if (text.empty() || std::ranges::count(words_of("n/a na nan []"), lower_ascii(text)) > 0)
    return std::nan("");
  // No head is a thousand units wide, so a comma is a decimal one.
  const std::optional<double> number = parse_number(replaced(text, ',', '.'));
  if (!number) {
    refuse_data("line {} has \"{:.40}\" for {}; write a number, or n/a for each of its coordinates",
                row.line, text, name);
  }
  return *number;
}

// Columns in the wrong order, or a lost decimal point, would otherwise put it somewhere.
void check_range(const LocationRow& row, const std::string& name, double most) {
  if (std::abs(coordinate_in(row, name)) > most) {
    refuse_data("line {} has {} for {}, which cannot exceed {}; check the order of the columns",
                row.line, row.text(name), name, most);
  }
}

// False if it has none of them.
bool has_coordinates(const LocationRow& row, std::initializer_list<const char*> names) {
  const auto is_given = [&](const char* name) { return !std::isnan(coordinate_in(row, name)); };
  if (std::ranges::none_of(names, is_given)) return false;
  if (const auto* lacking = std::ranges::find_if_not(names, is_given); lacking != names.end()) {
    refuse_data("line {} has no {} for \"{:.40}\"; give it, or remove the line", row.line, *lacking,
                row.text("label"));
  }
  return true;
}

// On the file's axes, and all zeros for none.
Position position_in_row(const LocationRow& row, Coordinates coordinates) {
  const auto number = [&](std::string_view name) { return coordinate_in(row, lower_ascii(name)); };
  if (coordinates == Coordinates::cartesian)
    return has_coordinates(row, {"x", "y", "z"}) ? Position{number("x"), number("y"), number("z")}
                                                 : Position();
  if (coordinates == Coordinates::besa) {
    if (!has_coordinates(row, {"theta", "phi"})) return {};
    check_range(row, "theta", 180);
    check_range(row, "phi", 360);
    const double radius = number("radius");
    return engine::from_besa_angles(number("theta"), number("phi"),
                                    std::isnan(radius) ? 1 : std::abs(radius));
  }
  if (!has_coordinates(row, {"x", "y", "z"})) {
    if (!has_coordinates(row, {"theta", "radius"}) &&
        !has_coordinates(row, {"sph_theta", "sph_phi"}))
      return {};
    check_range(row, "theta", 360);
    check_range(row, "radius", 1);
    check_range(row, "sph_theta", 360);
    check_range(row, "sph_phi", 90);
  }
  return engine::from_chanlocs(number).value_or(Position());
}

std::vector<LabelledPosition> table_of_rows(const std::vector<LocationRow>& rows,
                                            Coordinates coordinates) {
  std::vector<LabelledPosition> table;
  std::map<std::string, std::pair<std::size_t, Position>> first_of_label;
  for (const LocationRow& row : rows) {
    const Position position = position_in_row(row, coordinates);
    if (!engine::is_place(position)) continue;
    std::string label = row.text("label");
    label.erase(label.find_last_not_of('.') + 1);
    if (label.empty()) refuse_data("line {} has no label; give it one, or remove it", row.line);
    const auto [first, is_new] = first_of_label.try_emplace(folded(label), row.line, position);
    if (is_new) table.push_back({label, position});
    if (first->second.second == position) continue;
    refuse_data("lines {} and {} give \"{:.40}\" two places; remove or rename one",
                first->second.first, row.line, label);
  }
  return table;
}

// An electrode may sit at Nz too.
bool is_only_landmark(const LabelledPosition& row) {
  const std::string label = folded(row.label);
  return label.starts_with("fid") || (label != "nz" && engine::landmark_position(label));
}

}  // namespace

std::vector<LabelledPosition> parse_locations(std::string_view text, std::string_view ending,
                                              std::optional<Nose> nose) {
  const std::vector<LocationRow> rows = location_rows(text, ending);
  const Coordinates coordinates = coordinates_in(rows, ending);
  std::vector<LabelledPosition> table = table_of_rows(rows, coordinates);
  if (coordinates != Coordinates::cartesian) {
    const Nose usual = coordinates == Coordinates::besa ? Nose::plus_y : Nose::plus_x;
    for (LabelledPosition& row : table)
      row.position = engine::turned(row.position, nose.value_or(usual));
  } else if (!table.empty()) {
    if (!nose && ending == ".sfp") nose = Nose::plus_y;
    if (!engine::centre_and_turn(table, nose)) throw UnknownNose();
  }
  std::erase_if(table, is_only_landmark);
  if (table.empty()) throw NoLocations();
  return table;
}

}  // namespace erpmeter::io
