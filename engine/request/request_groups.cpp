#include "engine/request/request_groups.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {

std::vector<RequestGroup> group_requests(const Plan& plan, bool has_contrast) {
  std::vector<RequestGroup> groups;
  for (std::size_t i = 0; i < plan.requests.size(); ++i) {
    Request request = plan.requests[i];
    if (has_contrast) request.selection.bins.clear();
    const bool follows_merp = request.measure.convention == Convention::merp;
    auto group = std::ranges::find_if(groups, [&](const RequestGroup& other) {
      return other.selection == request.selection && other.transform == request.transform &&
             other.follows_merp == follows_merp && !has_own_windows(request.measure) &&
             !has_own_windows(other.measures[0]);
    });
    if (group == groups.end())
      group = groups.insert(group, {request.transform, request.selection, follows_merp, {}, {}});
    group->measures.push_back(request.measure);
    group->requests.push_back(i);
  }
  return groups;
}

std::vector<std::string> bins_replaced_by(std::string_view contrast, const Plan& plan) {
  std::vector<std::string> warnings;
  for (const Request& request : plan.requests) {
    if (!contrast.empty() && !request.selection.bins.empty())
      warnings.push_back(
          fmt::format("contrast {} takes the place of bins {}", contrast, request.selection.bins));
  }
  return warnings;
}

std::vector<Measure> measures_of(const Plan& plan) {
  std::vector<Measure> measures;
  measures.reserve(plan.requests.size());
  for (const Request& request : plan.requests) measures.push_back(request.measure);
  return measures;
}

std::vector<std::string> distinct_names(const Plan& plan) {
  const std::vector<Measure> measures = measures_of(plan);
  std::vector<std::string> names;
  names.reserve(measures.size());
  for (const Measure& measure : measures) {
    const std::string label = replaced(trim(one_line(measure.label)), ' ', '_');
    names.push_back(label.empty() ? specific_name(measure) : label);
  }

  // Adds a detail to the names that repeat, where it tells some of them apart.
  const auto extend_repeats = [&](auto detail_of) {
    std::map<std::string, std::set<std::string>> details_of_name;
    for (std::size_t i = 0; i < names.size(); ++i) details_of_name[names[i]].insert(detail_of(i));
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (details_of_name[names[i]].size() > 1) names[i] += "_" + detail_of(i);
    }
    return details_of_name.size() < names.size();
  };
  extend_repeats([&](std::size_t i) { return specific_name(measures[i]); });
  extend_repeats([&](std::size_t i) { return replaced(to_text(measures[i].window), ':', '_'); });
  while (extend_repeats([](std::size_t i) { return std::to_string(i + 1); })) {
  }
  return names;
}

std::vector<std::string> tidy_labels(const Plan& plan) {
  const std::vector<Measure> measures = measures_of(plan);
  std::vector<std::string> labels = distinct_names(plan);
  std::map<std::pair<MeasureKind, std::string_view>, std::size_t> alike;
  for (const Measure& measure : measures) ++alike[{measure.kind, measure.label}];
  for (std::size_t i = 0; i < measures.size(); ++i) {
    if (alike[{measures[i].kind, measures[i].label}] == 1) labels[i] = measures[i].label;
  }
  return labels;
}

}  // namespace erpmeter::engine
