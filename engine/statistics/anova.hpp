// The ordinary mixed ANOVA: any crossed within factors, and one between factor.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/statistics/topic.hpp"

namespace erpmeter::engine {

struct FTest {
  unsigned factors = 0;    // the within factors of the effect, as bits
  bool has_group = false;  // it is their interaction with the groups, or the groups' own effect
  double df1 = no_number;
  double df2 = no_number;
  double f = no_number;
  double p = no_number;
  double epsilon = no_number;  // Greenhouse and Geisser's
  double p_gg = no_number;
  double partial_eta_squared = no_number;
  // Of a main effect with two levels: the first one's mean minus the second's.
  double difference = no_number;
  double se = no_number;
  bool lacks_variance = false;
};

struct AnovaLayout {
  std::vector<std::size_t> levels;       // of each within factor; the last changes fastest
  std::vector<std::size_t> group_sizes;  // each at least 2
};

// The scores are [person][cell], group by group. An error whose SD is at most `rounding` is none.
// Simpler effects come first, each followed by its interaction with the groups, which weigh alike.
std::vector<FTest> mixed_anova(std::span<const double> scores, const AnovaLayout& layout,
                               double rounding);

}  // namespace erpmeter::engine
