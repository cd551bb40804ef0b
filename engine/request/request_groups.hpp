// How the requests of a plan relate to each other.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

// Requests for the same waveforms, which one pass serves. One whose windows are each person's own
// is a group by itself.
struct RequestGroup {
  Transform transform;
  Selection selection;
  bool follows_merp = false;  // and so may measure counts instead of µV
  std::vector<Measure> measures;
  std::vector<std::size_t> requests;  // each measure's place in the plan
};

// A contrast takes the place of their bins. The second function gives the warnings about that.
std::vector<RequestGroup> group_requests(const Plan& plan, bool has_contrast);
std::vector<std::string> bins_replaced_by(std::string_view contrast, const Plan& plan);

std::vector<Measure> measures_of(const Plan& plan);

// A different name for each request: its label or else its measure, with more where that repeats.
std::vector<std::string> distinct_names(const Plan& plan);

// For the label column of a tidy table: the user's label, unless rows would be alike with it.
std::vector<std::string> tidy_labels(const Plan& plan);

}  // namespace erpmeter::engine
