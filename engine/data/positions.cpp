#include "engine/data/positions.hpp"

#include <algorithm>
#include <array>

#include "engine/data/position_math.hpp"

namespace erpmeter::engine {

bool is_place(const Position& position) { return std::isnormal(vectors::length(position)); }

Position from_angles(double polar, double azimuth) {
  const double p = polar * vectors::radians_per_degree;
  const double a = azimuth * vectors::radians_per_degree;
  return {std::sin(p) * std::cos(a), -std::sin(p) * std::sin(a), std::cos(p)};
}

Position from_besa_angles(double theta, double phi, double radius) {
  using namespace vectors;
  return radius * from_angles(theta, -phi);
}

std::optional<Position> from_chanlocs(const std::function<double(std::string_view name)>& field) {
  const Position cartesian{field("X"), field("Y"), field("Z")};
  if (is_place(cartesian)) return cartesian;
  // EEGLAB computes angles from zeros too, and those mean nothing.
  if (cartesian == Position()) return std::nullopt;
  for (const Position& position : {from_angles(180 * field("radius"), field("theta")),
                                   from_angles(90 - field("sph_phi"), -field("sph_theta"))}) {
    if (is_place(position)) return position;
  }
  return std::nullopt;
}

Position turned(const Position& position, Nose nose) {
  const auto [x, y, z] = position;
  const std::array<Position, 4> turns{{{x, y, z}, {y, -x, z}, {-x, -y, z}, {-y, x, z}}};
  return turns.at(static_cast<std::size_t>(nose));
}

std::optional<Nose> nose_of_system(std::string_view name) {
  const std::string system = lower_ascii(trim(name));
  const auto starts_with_one_of = [&](std::string_view starts) {
    return std::ranges::any_of(words_of(starts),
                               [&](std::string_view start) { return system.starts_with(start); });
  };
  if (starts_with_one_of("als ctf 4d bti asa eeglab kityokogawa")) return Nose::plus_x;
  if (starts_with_one_of("ras scanras captrak neuromag elekta itab chietiitab") ||
      starts_with_one_of("acpc tal spm mni fsaverage"))
    return Nose::plus_y;
  if (system == "prs") return Nose::minus_x;
  if (system == "lps") return Nose::minus_y;
  return std::nullopt;
}

// Least squares for 2·p·c + k = |p|². About the mean, k drops out and three equations remain.
Position centre_of(const std::vector<Position>& positions) {
  using namespace vectors;
  constexpr std::size_t fewest = 8;
  if (positions.size() < fewest) return {};
  Position sum;
  for (const Position& position : positions) sum = sum + position;
  const Position mean = 1 / static_cast<double>(positions.size()) * sum;

  Position row_x;
  Position row_y;
  Position row_z;
  Position right_side;
  for (const Position& position : positions) {
    const Position offset = position - mean;
    row_x = row_x + offset.x * offset;
    row_y = row_y + offset.y * offset;
    row_z = row_z + offset.z * offset;
    right_side = right_side + dot(offset, offset) / 2 * offset;
  }
  // The ratio is 1 for a whole sphere, about 0.05 for a patch like a palm, and 0 in a plane.
  constexpr double least_roundness = 0.01;
  const double determinant = dot(row_x, cross(row_y, row_z));
  if (!(determinant / std::pow((row_x.x + row_y.y + row_z.z) / 3, 3) > least_roundness)) return {};
  return mean + 1 / determinant *
                    (right_side.x * cross(row_y, row_z) + right_side.y * cross(row_z, row_x) +
                     right_side.z * cross(row_x, row_y));
}

double degrees_between(const Position& a, const Position& b) {
  using namespace vectors;
  return std::atan2(length(cross(a, b)), dot(a, b)) / radians_per_degree;
}

}  // namespace erpmeter::engine
