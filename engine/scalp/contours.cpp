// Marching squares.
#include "engine/scalp/contours.hpp"

#include <array>
#include <map>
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

// The grid gains a border that is below every level, so that each line closes.
class ContourTracer {
 public:
  ContourTracer(const Field& field, double level) : field_(field), level_(level) {
    for (int row = -1; row < field.side; ++row) {
      for (int column = -1; column < field.side; ++column) {
        const Cell cell{
            {{column, row}, {column + 1, row}, {column + 1, row + 1}, {column, row + 1}}};
        const auto is_high = [&](Node node) { return is_above(node); };
        if (std::ranges::count_if(cell, is_high) % 4 != 0) cross(cell);
      }
    }
  }

  std::vector<Polyline> take_outlines() {
    std::vector<Polyline> outlines;
    while (!next_.empty()) {
      Polyline points;
      for (auto link = next_.begin(); link != next_.end();) {
        points.push_back(crossing_on(link->first));
        link = next_.find(next_.extract(link).mapped());
      }
      points.push_back(points.front());
      Polyline line;
      add_simplified(points, field_.spacing / 40, line);
      if (line.size() > 2) outlines.push_back(std::move(line));
    }
    return outlines;
  }

 private:
  using Node = std::pair<int, int>;    // column and row
  using Edge = std::pair<Node, Node>;  // its end above the level, and then its other
  using Cell = std::array<Node, 4>;    // anticlockwise

  [[nodiscard]] double height_at(Node node) const {
    const auto [column, row] = node;
    const bool is_border = std::min(column, row) < 0 || std::max(column, row) >= field_.side;
    return is_border ? -HUGE_VAL : field_.heights[row * field_.side + column];
  }
  [[nodiscard]] bool is_above(Node node) const { return height_at(node) > level_; }

  // At a saddle, the middle of the cell decides which corners are joined.
  void cross(const Cell& cell) {
    double sum = 0;
    for (const Node& node : cell) sum += height_at(node);
    const int turn = sum / 4 > level_ ? 1 : 3;
    const auto corner = [&](int place) { return cell.at(place % 4); };
    for (int exit = 0; exit < 4; ++exit) {
      if (!is_above(corner(exit)) || is_above(corner(exit + 1))) continue;
      int entry = exit + turn;
      while (is_above(corner(entry)) || !is_above(corner(entry + 1))) entry += turn;
      next_[{corner(exit), corner(exit + 1)}] = {corner(entry + 1), corner(entry)};
    }
  }

  [[nodiscard]] Point crossing_on(const Edge& edge) const {
    const auto& [high, low] = edge;
    const double fall = height_at(high) - height_at(low);
    const double share = std::isinf(fall) ? 1 : (height_at(high) - level_) / fall;
    const Point from = field_.point(high.first, high.second);
    const Point to = field_.point(low.first, low.second);
    return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
  }

  const Field& field_;
  double level_;
  std::map<Edge, Edge> next_;
};

}  // namespace

std::vector<Polyline> outlines_above(const Field& field, double level) {
  return ContourTracer(field, level).take_outlines();
}

}  // namespace erpmeter::engine
