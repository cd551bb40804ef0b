#pragma once

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// Refuses an axis without samples, with times that do not increase, or with an impossible rate.
void validate(const TimeAxis& axis);

// (first + i) · 1000 / rate for each sample i: exact wherever the true time can be.
TimeAxis regular_axis(double first_sample, std::size_t samples, double rate_hz);

}  // namespace erpmeter::engine
