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

// The smallest circle around the channels and the head, within the radius of the lowest channel.
// Caps reach low at the sides and back but say nothing of the face, so its front is a little
// flatter.
Polyline edge_around(Polyline places, double lowest) {
  double last_low_y = 0;
  for (const Point& place : places) {
    if (distance(place, {}) > 1.01) last_low_y = std::max(last_low_y, place.y);
  }
  std::ranges::copy(circle_of(std::min(lowest, 1.0)), std::back_inserter(places));
  const Point centre = centre_around(places);
  const double radius = distance(furthest_from(centre, places), centre);
  const double top = centre.y + radius;
  const double drop =
      std::min(top - std::ranges::max(places, {}, &Point::y).y, 0.14 * (top - last_low_y));

  Polyline edge = circle_of(radius);
  for (Point& point : edge) {
    point = {centre.x + point.x, centre.y + point.y};
    if (point.y > last_low_y)
      point.y -= drop * std::pow((point.y - last_low_y) / (top - last_low_y), 2);
    const double share = std::min(1.0, lowest / distance(point, {}));
    point = {share * point.x, share * point.y};
  }
  return edge;
}

}  // namespace

bool is_scalp_channel(const Channel& channel) {
  const std::string label = folded(channel.label);
  const auto is_in_label = [&](const char* word) { return label.find(word) != std::string::npos; };
  return channel.kind == Channel::Kind::ordinary &&
         std::ranges::none_of(std::array{"eog", "eye", "ecg", "ekg", "emg"}, is_in_label);
}

ScalpSurface::ScalpSurface(const std::vector<Position>& channels, int side) {
  Polyline places(channels.size());
  std::ranges::transform(channels, places.begin(), project);
  const double lowest = distance(furthest_from({}, places), {});
  edge_ = edge_around(places, lowest);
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
