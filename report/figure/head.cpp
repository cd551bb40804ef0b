#include "report/figure/head.hpp"

#include "base/median.hpp"
#include "engine/scalp/projection.hpp"

namespace erpmeter::report {
namespace {

using engine::on_ray;

constexpr double tip_of_nose = 1.16;

}  // namespace

std::vector<Polyline> head_outline() {
  std::vector<Polyline> lines{engine::circle_of(1),
                              {on_ray(-9, 1), on_ray(0, tip_of_nose), on_ray(9, 1)}};
  for (const double side : {-1, 1}) {
    Polyline& ear = lines.emplace_back();
    for (int degrees = 0; degrees <= 180; degrees += 10) {
      const Point bulge = on_ray(degrees, 1);
      ear.push_back(on_ray(side * (91 - 11 * bulge.y), 1 + 0.085 * bulge.x));
    }
  }
  return lines;
}

Head::Head(const std::vector<Position>& channels, int side) : reach_(tip_of_nose) {
  constexpr double widest_spacing = 0.45;
  for (const Position& channel : channels) {
    const Point& place = places_.emplace_back(engine::project(channel));
    reach_ = std::max(reach_, distance(place, {}));
  }
  std::vector<double> nearest(places_.size(), widest_spacing);
  for (std::size_t i = 0; i < places_.size(); ++i) {
    for (const Point& other : places_) {
      const double apart = distance(places_[i], other);
      if (apart > 0) nearest[i] = std::min(nearest[i], apart);
    }
  }
  spacing_ = median_of(nearest);
  if (side > 0) surface_.emplace(channels, side);
}

std::optional<Head::Regions> Head::regions(std::span<const double> values,
                                           const ColourScale& scale) const {
  if (!surface_ || !std::ranges::all_of(values, engine::is_drawable)) return std::nullopt;
  const engine::Field field = surface_->field_of(values);
  const double highest = std::ranges::max(field.heights);
  // Rounding must not speckle a map that is flat at a contour's level.
  const double slack = 1e-6 * scale.range().size();
  Regions regions;
  for (const ColourScale::Shade& shade : std::span(scale.shades()).subspan(1)) {
    regions.push_back(shade.level < highest ? outlines_above(field, shade.level + slack)
                                            : std::vector<Polyline>());
  }
  return regions;
}

}  // namespace erpmeter::report
