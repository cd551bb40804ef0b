#include "report/figure/head_layout.hpp"

namespace erpmeter::report {
namespace {

// Moves the first out of the second by this share of the way, in the direction that is shorter in
// its own sizes. False if they were apart.
bool push_out(Box& moved, const Box& other, double share) {
  const Point apart{moved.middle().x - other.middle().x, moved.middle().y - other.middle().y};
  const Point overlap{(moved.width + other.width) / 2 - std::abs(apart.x),
                      (moved.height + other.height) / 2 - std::abs(apart.y)};
  constexpr double touching = 0.05;
  if (overlap.x < touching || overlap.y < touching) return false;
  if (overlap.x / moved.width < overlap.y / moved.height) {
    moved.left += std::copysign(share * overlap.x, apart.x);
  } else {
    moved.top += std::copysign(share * overlap.y, apart.y);
  }
  return true;
}

bool settle(std::vector<Box>& boxes, Box room, Box taken) {
  constexpr int most_rounds = 150;
  for (int round = 0; round < most_rounds; ++round) {
    bool has_moved = false;
    for (Box& box : boxes) {
      for (const Box& other : boxes) has_moved |= &box != &other && push_out(box, other, 0.7);
      has_moved |= push_out(box, taken, 1);
      box.left = std::clamp(box.left, room.left, room.right() - box.width);
      box.top = std::clamp(box.top, room.top, room.bottom() - box.height);
    }
    if (!has_moved) return true;
  }
  return false;
}

}  // namespace

std::vector<Box> boxes_on_head(std::span<const Point> places, Box room, Box taken) {
  constexpr double aspect = 1.35;
  constexpr double share_covered = 0.55;
  // In the sizes of a box: further than this, it would seem to be another channel's.
  constexpr double longest_move = 0.75;
  Point reach{0.5, 0.5};
  for (const Point& place : places)
    reach = {std::max(reach.x, std::abs(place.x)), std::max(reach.y, std::abs(place.y))};

  const double area = share_covered * room.width * room.height / static_cast<double>(places.size());
  double width = std::min({std::sqrt(area * aspect), room.width / 4, room.height / 3});
  for (;; width *= 0.95) {
    require_room(width, ", or fewer --channels");
    const double height = width / aspect;
    std::vector<Box> wanted;
    for (const Point& place : places) {
      wanted.push_back({room.left + (room.width - width) * (1 + place.x / reach.x) / 2,
                        room.top + (room.height - height) * (1 - place.y / reach.y) / 2, width,
                        height});
    }
    const auto is_near = [&](const Box& a, const Box& b) {
      return std::hypot((a.left - b.left) / width, (a.top - b.top) / height) < longest_move;
    };
    std::vector<Box> boxes = wanted;
    if (settle(boxes, room, taken) && std::ranges::equal(boxes, wanted, is_near)) return boxes;
  }
}

}  // namespace erpmeter::report
