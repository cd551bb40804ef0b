// Where a measure's window and baseline fall in an epoch, under its convention.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/plan/grid.hpp"
#include "erpmeter/plan.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::engine {

// A stretch of the epoch. Its ends are points, except under `continuous`.
struct Stretch {
  double start_ms = 0;
  double end_ms = 0;
  lanes::Range points;  // those at or just outside the ends
};

struct Placement {
  Stretch window;
  std::optional<Stretch> baseline;
  std::optional<lanes::Range> peak_points;  // where a peak may lie
  int neighborhood = 0;                     // in points
  lanes::Range reads;  // the points that the score depends on; none for a lobe, where it varies
  int reach = 0;       // of a mean around the peak, in points
  std::optional<Stretch> noise{};  // for a baseline onset
  std::vector<Stretch> slope_ends{};
  std::optional<lanes::Range> counter_points{};  // where a counter peak may lie
};

// Refuses a measure that does not fit the epoch, and warns of one that only nearly does.
Placement place(const Measure& measure, const TimeAxis& axis, const Grid& grid,
                std::vector<std::string>& warnings);

// For the parts of a measure that do not depend on a window which is each person's own: the same
// with one in the middle of the epoch. Any other measure gets its fixed window.
Measure with_some_window(Measure measure, const TimeAxis& axis);

// Of samples that are not upsampled, under ERPLAB's convention.
void subtract_baseline(const Placement& placement, std::span<double> epoch);

}  // namespace erpmeter::engine
