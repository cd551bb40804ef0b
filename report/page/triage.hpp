// Which scores need a look, and which waveforms are worth keeping when not all can be.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace erpmeter::report {

// Iglewicz and Hoaglin's limit for the modified z score.
inline constexpr double outlier_z = 3.5;

// Each value's distance from the median, in robust standard deviations. It is 0 for a NaN, and for
// all values where they are too few to tell.
std::vector<double> robust_z(std::span<const double> values);

struct Candidate {
  std::size_t source = 0;
  std::size_t bytes = 0;
  double urgency = 0;  // 0 unless one of its scores is flagged
};

struct Allowance {
  std::size_t waveforms = 0;
  std::size_t bytes = 0;
};

// All if they fit. Else the most urgent, then whole sources that are spread evenly over the study,
// so that their bins and channels can still be overlaid.
std::vector<bool> choose_waveforms(std::span<const Candidate> candidates, Allowance allowance);

}  // namespace erpmeter::report
