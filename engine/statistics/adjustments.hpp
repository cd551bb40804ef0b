// p values that are adjusted for their number. A NaN stays one, and does not count.
#pragma once

#include <span>
#include <vector>

namespace erpmeter::engine {

std::vector<double> holm(std::span<const double> p);
std::vector<double> benjamini_hochberg(std::span<const double> p);
std::vector<double> benjamini_yekutieli(std::span<const double> p);

}  // namespace erpmeter::engine
