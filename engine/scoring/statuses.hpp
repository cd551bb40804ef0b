// What a run makes of its scores' statuses.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

inline bool may_object(const Measure& measure, bool strict) {
  return strict || measure.if_no_peak == IfNoPeak::error;
}
bool may_object(const Plan& plan, bool strict);

// Why a score must stop the run under `strict` or if-no-peak error, if it must.
std::optional<std::string> objection_to(const Measure& measure, double value, Status status,
                                        bool strict);
void refuse_objectionable(const ErpsetScores& scores, const Plan& plan, bool strict);

void count_statuses(std::span<const Status> statuses, std::map<Status, std::size_t>& counts);
void count_statuses(const ErpsetScores& scores, std::map<Status, std::size_t>& counts);

}  // namespace erpmeter::engine
