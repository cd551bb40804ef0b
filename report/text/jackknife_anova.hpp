// The columns and words of the jackknife's ANOVAs.
#pragma once

#include <vector>

#include "engine/statistics/jackknifed_part.hpp"
#include "report/text/findings.hpp"

namespace erpmeter::report {

// A row for each effect. A lone factor without a name, as of --anova, gets no column `effect`.
Findings anova_findings(const std::vector<engine::JackknifeTest>& tests,
                        const engine::StudyDesign& design, const Plan& plan);

}  // namespace erpmeter::report
