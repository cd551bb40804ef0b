// Panels that lie as their channels do on the head.
#pragma once

#include <span>

#include "report/figure/composition.hpp"

namespace erpmeter::report {

// A box for each place of the projection. They are of one size, lie within `room`, and overlap
// neither each other nor `taken`. To be larger, they move a little from their places.
std::vector<Box> boxes_on_head(std::span<const Point> places, Box room, Box taken);

}  // namespace erpmeter::report
