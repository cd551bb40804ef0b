// Warnings that a test may mislead on this study. The rates are from docs/statistics.md.
#pragma once

#include <string>
#include <vector>

#include "engine/statistics/permutation_tests.hpp"

namespace erpmeter::report {

using Caveats = std::vector<std::string>;

Caveats jackknife_caveats(const engine::GroupTensors& study, const engine::StudyDesign& design);
Caveats permutation_caveats(const engine::GroupTensors& study, const engine::StudyDesign& design,
                            engine::Shuffled shuffled, const Permutation& options);
Caveats multiverse_caveats(const engine::GroupTensors& study, const engine::StudyDesign& design,
                           bool is_jackknifed);
Caveats pointwise_caveats(const engine::GroupTensors& study, const engine::StudyDesign& design,
                          bool has_draws);

}  // namespace erpmeter::report
