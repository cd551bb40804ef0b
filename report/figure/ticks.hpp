// Round numbers for axes and contours.
#pragma once

#include <string>
#include <vector>

#include "engine/data/plane.hpp"

namespace erpmeter::report {

using engine::Extent;

// A round step, and the widest spacing that it stands in for.
struct RoundStep {
  double step;
  double serves_up_to;
};

// In ascending order. Pages get this table, since their axes change as they are used.
const std::vector<RoundStep>& round_steps();
double round_step(double spacing);

std::vector<double> multiples_in(Extent range, double step);
// Outward, to multiples of the step.
Extent rounded_out(Extent range, double step);
// A range that has a size, even if there were no values or only one.
Extent opened(Extent range);

// Without trailing zeros or rounding noise, and with a true minus sign.
std::string tick_text(double value);

}  // namespace erpmeter::report
