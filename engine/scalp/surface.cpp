#include "engine/scalp/surface.hpp"

#include "base/folded.hpp"
#include "engine/algebra/algebra.hpp"
#include "engine/scalp/interpolation.hpp"
#include "engine/scalp/projection.hpp"

namespace erpmeter::engine {
namespace {

Point furthest_from(Point origin, const Polyline& points) {
  return std::ranges::max(points, {}, [&](Point point) { return distance(point, origin); });
}

// Of the smallest circle that holds them, by Badoiu and Clarkson's steps toward the furthest.
Point centre_around(const Polyline& points) {
  Point centre;
  for (int step = 2; step < 1000; ++step) {
    const Point furthest = furthest_from(centre, points);
    centre = {std::lerp(centre.x, furthest.x, 1.0 / step),
              std::lerp(centre.y, furthest.y, 1.0 / step)};
  }
  return centre;
}

}  // namespace

bool is_scalp_channel(const Channel& channel) {
  const std::string label = folded(channel.label);
  const auto is_in_label = [&](const char* word) { return label.find(word) != std::string::npos; };
  return channel.kind == Channel::Kind::ordinary &&
         std::ranges::none_of(std::array{"eog", "eye", "ecg", "ekg", "emg"}, is_in_label);
}

ScalpSurface::ScalpSurface(const std::vector<Position>& channels, int side) {
  Polyline covered(channels.size());
  std::ranges::transform(channels, covered.begin(), project);
  const double lowest = distance(furthest_from({}, covered), {});
  std::ranges::copy(circle_of(std::min(lowest, 1.0)), std::back_inserter(covered));
  // A cap that reaches low only at the back or sides says nothing of the face. So the surface keeps
  // within the smallest circle around the channels, and in front within the flattest ellipse.
  const Point centre = centre_around(covered);
  double front = 0;
  for (const Point& point : covered) {
    const double room = 1 - std::pow(point.x / lowest, 2);
    if (room > 1e-6) front = std::max(front, point.y / std::sqrt(room));
  }
  for (const Point& step : circle_of(distance(furthest_from(centre, covered), centre))) {
    const Point point{centre.x + step.x, centre.y + step.y};
    const double share =
        std::min(1.0, 1 / std::hypot(point.x / lowest, point.y / (point.y > 0 ? front : lowest)));
    edge_.push_back({share * point.x, share * point.y});
  }

  grid_ = {side, 2 * lowest / (side - 1)};
  std::vector<Position> directions;
  directions.reserve(std::size_t{1} * side * side);
  for (int i = 0; i < side * side; ++i)
    directions.push_back(direction_at(grid_.point(i % side, i / side)));
  weights_ = map_weights(channels, directions);
}

Field ScalpSurface::field_of(std::span<const double> values) const {
  Field field = grid_;
  field.heights.resize(weights_.rows);
  const Index points = std::ssize(field.heights);
  VectorXd::Map(field.heights.data(), points).noalias() =
      MatrixXd::Map(weights_.values.data(), points, std::ssize(values)) *
      VectorXd::Map(values.data(), std::ssize(values));
  return field;
}

}  // namespace erpmeter::engine
