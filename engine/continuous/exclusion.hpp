// Leaving a person out of group results, by a rule that was set beforehand.
#pragma once

#include "engine/data/dataset.hpp"
#include "engine/request/pipeline.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::engine {

// Such as "bin 2 keeps 9 trials, and min_trials asks for 20". Empty if the rule lets
// the person stay. Of the choice, only what makes the bins counts.
std::string reason_to_exclude(const Exclusion& rule, const Dataset& dataset,
                              const EpochChoice& choice);

}  // namespace erpmeter::engine
