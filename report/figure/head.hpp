// The geometry of a scalp map, for figures and pages alike. It is all in the projection of
// engine/scalp/projection.hpp.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/scalp/surface.hpp"
#include "report/figure/colour_scale.hpp"

namespace erpmeter::report {

// The outline, which is the equator, and the nose and ears.
std::vector<Polyline> head_outline();

// From the projection to a drawing.
struct Placing {
  Point middle;
  double scale;

  [[nodiscard]] Point of(Point point) const {
    return {middle.x + scale * point.x, middle.y - scale * point.y};
  }
  [[nodiscard]] std::vector<Polyline> of(std::vector<Polyline> lines) const {
    for (Polyline& line : lines) {
      for (Point& point : line) point = of(point);
    }
    return lines;
  }
};

class Head {
 public:
  // `side` is the number of points across its surface; with 0 it has none.
  Head(const std::vector<Position>& channels, int side);

  [[nodiscard]] const std::vector<Point>& places() const { return places_; }
  // Of a circle that holds all that is drawn.
  [[nodiscard]] double reach() const { return reach_; }
  // The usual distance from a channel to its nearest, by which marks are sized.
  [[nodiscard]] double spacing() const { return spacing_; }
  // Of the surface, which ends at the lowest channel.
  [[nodiscard]] Polyline edge() const { return surface_ ? surface_->edge() : Polyline(); }

  // For each shade but the first, the outlines of what lies above its level. They are to be painted
  // in that order, and cut off at the edge. There are none without a surface, or if a value is
  // missing.
  using Regions = std::vector<std::vector<Polyline>>;
  [[nodiscard]] std::optional<Regions> regions(std::span<const double> values,
                                               const ColourScale& scale) const;

 private:
  std::vector<Point> places_;
  double reach_;
  double spacing_;
  std::optional<engine::ScalpSurface> surface_;
};

}  // namespace erpmeter::report
