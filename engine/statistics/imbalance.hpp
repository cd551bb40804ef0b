// Signs in a study's data that a test's assumptions fail.
#pragma once

#include <cstddef>
#include <optional>

#include "engine/statistics/study_design.hpp"

namespace erpmeter::engine {

// Shuffling assumes equal noise, which sizes or trial counts beyond this ratio put in doubt.
inline constexpr double most_balanced_ratio = 1.5;

struct Imbalance {
  double fewer = 1;
  double more = 1;

  [[nodiscard]] bool is_large() const { return more > most_balanced_ratio * fewer; }
};

// Both give the largest among the part's tests. The second is in the mean number of trials, between
// groups, or else between a contrast's bins.
Imbalance imbalance_of_groups(const GroupPart& part, const StudyDesign& design);
Imbalance imbalance_of_trials(const GroupPart& part, const StudyDesign& design);

// The number of a bin whose waves are a weighted sum of those before it, as a difference wave's
// are.
std::optional<int> dependent_bin(const GroupPart& part);

}  // namespace erpmeter::engine
