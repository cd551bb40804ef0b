// The 10-5 system on a sphere whose equator runs through Fpz, T7 and Oz.
#include <algorithm>
#include <array>

#include "base/folded.hpp"
#include "engine/data/position_math.hpp"
#include "engine/data/positions.hpp"

namespace erpmeter::engine {
namespace {

constexpr double ten_percent = 22.5;
constexpr int central_row = 10;
constexpr int outer_column = 4;  // that of F7 and T8

// From the nose to the neck, in steps of 5%. Some rows have another name from number 7 up.
struct RowName {
  std::string_view inner;
  std::string_view outer = inner;
};
constexpr std::array<RowName, 21> row_names{
    {{"n"},        {"nfp"},        {"fp"},       {"afp"},        {"af"},     {"aff"},
     {"f"},        {"ffc", "fft"}, {"fc", "ft"}, {"fcc", "ftt"}, {"c", "t"}, {"ccp", "ttp"},
     {"cp", "tp"}, {"cpp", "tpp"}, {"p"},        {"ppo"},        {"po"},     {"poo"},
     {"o"},        {"oi"},         {"i"}}};

// As in "fcc3h". The midline's z is number 0.
struct LabelParts {
  std::string_view letters;
  int number = 0;
  bool is_half = false;
};

std::optional<LabelParts> parts_of_label(std::string_view label) {
  if (label.ends_with('z')) return LabelParts{label.substr(0, label.size() - 1)};
  const bool is_half = label.ends_with('h');
  if (is_half) label.remove_suffix(1);
  const std::size_t digits = label.find_last_not_of("0123456789") + 1;
  const int number = parse_integer(label.substr(digits)).value_or(0);
  if (number == 0) return std::nullopt;
  return LabelParts{label.substr(0, digits), number, is_half};
}

std::string_view modern_label(std::string_view label) {
  constexpr auto renamed =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"t3", "t7"},
                                                                    {"t4", "t8"},
                                                                    {"t5", "p7"},
                                                                    {"t6", "p8"},
                                                                    {"o9", "i1"},
                                                                    {"o10", "i2"},
                                                                    {"m1", "tp9"},
                                                                    {"m2", "tp10"}});
  for (const auto& names : renamed) {
    if (label == names.first) return names.second;
  }
  return label;
}

// BioSemi counts A1 to A32, B1 to B32 and so on, so that its C3 is nowhere near the usual one.
bool is_of_lettered_cap(std::string_view label) {
  const LabelParts parts = parts_of_label(label).value_or(LabelParts());
  return (parts.letters == "a" && parts.number > 2) ||
         (parts.letters == "c" && parts.number > 10) ||
         ((parts.letters == "b" || parts.letters == "d") && parts.number > 0);
}

// On the circle through all three, a share of the way from the middle to the end.
Position along_arc(const Position& middle, const Position& end, const Position& other_end,
                   double share) {
  using namespace vectors;
  const Position normal = cross(end - middle, other_end - middle);
  const Position hub = dot(normal, middle) / dot(normal, normal) * normal;
  const double arc = degrees_between(middle - hub, end - hub) * radians_per_degree;
  return hub + std::sin((1 - share) * arc) / std::sin(arc) * (middle - hub) +
         std::sin(share * arc) / std::sin(arc) * (end - hub);
}

std::optional<Position> position_in_row(int row, const LabelParts& parts) {
  const double midline_polar = std::abs(central_row - row) * ten_percent / 2;
  const bool is_in_front = row < central_row;
  const Position midline = from_angles(midline_polar, is_in_front ? 0 : 180);
  if (parts.number == 0) return midline;

  const double side = parts.number % 2 == 1 ? -1 : 1;
  const double column = std::ceil(parts.number / 2.0) - (parts.is_half ? 0.5 : 0);
  // The first and last three rows run around the head, not over it.
  if (std::abs(central_row - row) >= 2 * outer_column) {
    if (parts.number > 2) return std::nullopt;
    return from_angles(midline_polar, side * (is_in_front ? 18 * column : 180 - 18 * column));
  }
  const double azimuth = side * 9 * row;
  if (column >= outer_column) return from_angles(column * ten_percent, azimuth);
  return along_arc(midline, from_angles(outer_column * ten_percent, azimuth),
                   from_angles(outer_column * ten_percent, -azimuth), column / outer_column);
}

std::optional<Position> standard_position(std::string_view label) {
  const std::optional<LabelParts> parts = parts_of_label(modern_label(label));
  if (!parts || parts->number > 10) return std::nullopt;
  const auto* row = std::ranges::find(row_names, parts->letters,
                                      parts->number < 7 ? &RowName::inner : &RowName::outer);
  if (row == row_names.end()) return std::nullopt;
  return position_in_row(static_cast<int>(row - row_names.begin()), *parts);
}

}  // namespace

std::string bare_label(std::string_view label) {
  // Only a reference may follow, since "Fp1-F7" is at neither place.
  constexpr auto references = std::to_array<std::string_view>(
      {"ref", "le", "re", "ar", "av", "avg", "car", "a1", "a2", "m1", "m2"});
  std::string bare = folded(label);
  if (bare.starts_with("eeg")) bare.erase(0, bare.find_first_not_of(" _-", 3));
  if (const std::size_t dash = bare.rfind('-');
      dash != std::string::npos && std::ranges::count(references, trim(bare.substr(dash + 1))) > 0)
    bare.erase(dash);
  return bare.erase(bare.find_last_not_of(". ") + 1);
}

std::vector<std::optional<Position>> standard_positions(const std::vector<std::string>& labels) {
  std::vector<std::optional<Position>> positions;
  for (const std::string& label : labels) {
    const std::string bare = bare_label(label);
    if (is_of_lettered_cap(bare)) return std::vector<std::optional<Position>>(labels.size());
    positions.push_back(standard_position(bare));
  }
  return positions;
}

std::optional<Position> landmark_position(std::string_view label) {
  const std::string name = folded(label);
  if (name.starts_with("fid")) return standard_position(name.substr(3));
  if (name == "nz" || name == "nas" || name == "nasion") return standard_position("nz");
  if (name == "lpa") return standard_position("t9");
  if (name == "rpa") return standard_position("t10");
  if (name == "ini" || name == "inion") return standard_position("iz");
  return std::nullopt;
}

}  // namespace erpmeter::engine
