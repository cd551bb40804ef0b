#include "engine/scoring/statuses.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {

std::optional<std::string> objection_to(const Measure& measure, double value, Status status,
                                        bool strict) {
  if ((status == Status::no_local_peak || status == Status::no_second_peak) &&
      measure.if_no_peak == IfNoPeak::error) {
    return fmt::format(
        "no local peak in window {}; widen it, lower the neighborhood, or use if-no-peak nan or "
        "absolute",
        to_text(measure.window));
  }
  if (strict && std::isnan(value)) {
    return fmt::format("{} is NaN ({}); leave out strict to keep going with NaN",
                       name_of(measure.kind), name_of(status));
  }
  return std::nullopt;
}

bool may_object(const Plan& plan, bool strict) {
  return std::ranges::any_of(
      plan.requests, [&](const Request& request) { return may_object(request.measure, strict); });
}

void refuse_objectionable(const ErpsetScores& scores, const Plan& plan, bool strict) {
  for (std::size_t r = 0; r < scores.requests.size(); ++r) {
    if (!may_object(plan.requests[r].measure, strict)) continue;
    const RequestScores& request = scores.requests[r];
    for (std::size_t i = 0; i < request.values.size(); ++i) {
      if (request.statuses[i] == Status::ok) continue;
      if (const auto objection = objection_to(plan.requests[r].measure, request.values[i],
                                              request.statuses[i], strict)) {
        const ScoredBin& bin = request.bins[i / request.channels.size()];
        refuse_data("{}, channel {}: {}",
                    bin.number > 0 ? fmt::format("bin {}", bin.number) : bin.label,
                    trim(request.channels[i % request.channels.size()].label), *objection);
      }
    }
  }
}

void count_statuses(std::span<const Status> statuses, std::map<Status, std::size_t>& counts) {
  // Nearly all are ok, and those can be counted a vector at a time.
  const auto ok = std::ranges::count(statuses, Status::ok);
  if (ok > 0) counts[Status::ok] += ok;
  if (ok == std::ssize(statuses)) return;
  for (const Status status : statuses) {
    if (status != Status::ok) ++counts[status];
  }
}

void count_statuses(const ErpsetScores& scores, std::map<Status, std::size_t>& counts) {
  for (const RequestScores& request : scores.requests) count_statuses(request.statuses, counts);
}

}  // namespace erpmeter::engine
