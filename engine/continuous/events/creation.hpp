// Making an event list: from a recording's events, with equations, or from an imported one.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/continuous/events/editing.hpp"

namespace erpmeter::engine {

// A line such as: 11 "Left_small" 1 "Small targets"
struct CodeEquation {
  double code = 0;
  std::string label{};
  std::optional<int> bin{};
  std::string description{};
};

// An error gives the line.
std::vector<CodeEquation> parse_code_equations(std::string_view text);

// The events must be tidy. Of the step it uses the cleaning and the boundaries.
EventList make_event_list(const Events& events, double rate_hz, const MakeEventList& step = {});

void apply_equations(const std::vector<CodeEquation>& equations, EventList& list);

// For those who go by codes: warns of texts that have none, or that share one.
void warn_of_codes(const EventList& list, bool are_cleaned, Texts& warnings);

// A bin for each of the types, in the place of any others.
void bin_by_types(const Texts& types, EventList& list, Texts& warnings);

}  // namespace erpmeter::engine
