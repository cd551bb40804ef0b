// Measures whose window follows the data, and the plain ones that they come to.
#pragma once

#include <span>

#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

inline bool has_localizer(const Measure& measure) {
  return measure.localizer.scope != Localizer::Scope::none;
}
// Whether each person has their own.
inline bool has_own_windows(const Measure& measure) {
  return !measure.window_table.empty() || measure.localizer.scope == Localizer::Scope::person;
}
inline bool is_adaptive(const Measure& measure) {
  return has_localizer(measure) || has_own_windows(measure);
}

// What a localizer measures in its collapsed wave.
Measure peak_search_of(const Measure& measure);
// In one window, though nobody has named a polarity for them.
bool localizes_both_polarities(std::span<const Measure> measures);
Window window_around(const Localizer& localizer, double peak_ms);

// The plain measure. One that takes a single time gets the window's middle, or the localizer's
// peak.
Measure in_window(Measure measure, const Window& window);
// Likewise in its one window. It refuses a measure that has none, or none yet.
Measure with_fixed_window(Measure measure);

}  // namespace erpmeter::engine
