// The tables and words of reliabilities.
#pragma once

#include <optional>
#include <vector>

#include "engine/statistics/reliability.hpp"
#include "report/text/findings.hpp"

namespace erpmeter::report {

// The study that is being planned.
struct PowerChoices {
  std::vector<double> effects{};  // one for all requests, or one for each
  std::optional<int> people{};    // by default as many as have the score
  double alpha = 0.05;
};

struct ReliabilityRun {
  const std::vector<engine::Reliability>& scores;
  const Plan& plan;
  const engine::ReliabilityOptions& options;
  const PowerChoices& power;
};

inline constexpr std::string_view origin_of_trials =
    "the table that `erpmeter reliability` wrote with --trial-table";

Findings reliability_findings(const ReliabilityRun& run);
// A row for each score and number of trials.
Findings trial_findings(const ReliabilityRun& run);

}  // namespace erpmeter::report
