// Marching squares.
#include "engine/scalp/contours.hpp"

#include <array>
#include <span>

namespace erpmeter::engine {
namespace {

// Douglas and Peucker's method. It adds all that are needed but the last.
void add_simplified(std::span<const Point> points, double tolerance, Polyline& line) {
  const Point first = points.front();
  const Point chord{points.back().x - first.x, points.back().y - first.y};
  const double chord_squared = chord.x * chord.x + chord.y * chord.y;
  std::size_t furthest = 0;
  double most_squared = tolerance * tolerance;
  for (std::size_t i = 1; i + 1 < points.size(); ++i) {
    const Point step{points[i].x - first.x, points[i].y - first.y};
    const double area = step.x * chord.y - step.y * chord.x;
    const double squared =
        chord_squared > 0 ? area * area / chord_squared : step.x * step.x + step.y * step.y;
    if (squared > most_squared) furthest = i;
    most_squared = std::max(most_squared, squared);
  }
  if (furthest == 0) return line.push_back(first);
  add_simplified(points.first(furthest + 1), tolerance, line);
  add_simplified(points.subspan(furthest), tolerance, line);
}

// The grid gains a border that is below every level, so that each line closes. Its nodes are
// numbered row by row.
class ContourTracer {
 public:
  ContourTracer(const Field& field, double level)
      : field_(field),
        level_(level),
        side_(field.side + 2),
        heights_(std::size_t{1} * side_ * side_, -HUGE_VAL) {
    for (int row = 0; row < field.side; ++row) {
      std::copy_n(&field.heights[std::size_t{1} * row * field.side], field.side,
                  &heights_[(row + 1) * side_ + 1]);
    }
    // A cell that wraps around the edge lies wholly on the border, and so is not crossed.
    for (int node = 0; node + side_ + 1 < side_ * side_; ++node) {
      const Cell cell{node, node + 1, node + side_ + 1, node + side_};
      int above = 0;
      for (const int corner : cell) above += is_above(corner) ? 1 : 0;
      if (above % 4 != 0) cross(cell);
    }
    std::ranges::sort(links_);
  }

  [[nodiscard]] std::vector<Polyline> outlines() const {
    std::vector<Polyline> outlines;
    std::vector<bool> is_traced(links_.size());
    for (std::size_t first = 0; first < links_.size(); ++first) {
      if (is_traced[first]) continue;
      Polyline points;
      for (std::size_t link = first; !is_traced[link];) {
        is_traced[link] = true;
        points.push_back(crossing_on(links_[link].first));
        link = std::ranges::lower_bound(links_, links_[link].second, {}, &Link::first) -
               links_.begin();
      }
      points.push_back(points.front());
      Polyline line;
      add_simplified(points, field_.spacing / 40, line);
      if (line.size() > 2) outlines.push_back(std::move(line));
    }
    return outlines;
  }

 private:
  using Cell = std::array<int, 4>;     // its nodes, anticlockwise
  using Edge = std::pair<int, int>;    // its node above the level, and then its other
  using Link = std::pair<Edge, Edge>;  // a line goes from one to the other

  [[nodiscard]] bool is_above(int node) const { return heights_[node] > level_; }

  // At a saddle, the middle of the cell decides which corners are joined.
  void cross(const Cell& cell) {
    double sum = 0;
    for (const int node : cell) sum += heights_[node];
    const int turn = sum / 4 > level_ ? 1 : 3;
    const auto corner = [&](int place) { return cell.at(place % 4); };
    for (int exit = 0; exit < 4; ++exit) {
      if (!is_above(corner(exit)) || is_above(corner(exit + 1))) continue;
      int entry = exit + turn;
      while (is_above(corner(entry)) || !is_above(corner(entry + 1))) entry += turn;
      links_.push_back({{corner(exit), corner(exit + 1)}, {corner(entry + 1), corner(entry)}});
    }
  }

  [[nodiscard]] Point crossing_on(const Edge& edge) const {
    const auto& [high, low] = edge;
    const double fall = heights_[high] - heights_[low];
    const double share = std::isinf(fall) ? 1 : (heights_[high] - level_) / fall;
    const Point from = field_.point(high % side_ - 1, high / side_ - 1);
    const Point to = field_.point(low % side_ - 1, low / side_ - 1);
    return {from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
  }

  const Field& field_;
  double level_;
  int side_;
  std::vector<double> heights_;
  std::vector<Link> links_;
};

}  // namespace

std::vector<Polyline> outlines_above(const Field& field, double level) {
  return ContourTracer(field, level).outlines();
}

}  // namespace erpmeter::engine
