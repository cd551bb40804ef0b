#include "engine/request/adaptive.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "base/errors.hpp"
#include "engine/request/measure_catalog.hpp"

namespace erpmeter::engine {

// A baseline moves no peak.
Measure peak_search_of(const Measure& measure) {
  const Polarity own = looks_downward(measure) ? Polarity::negative : Polarity::positive;
  return {.kind = MeasureKind::peak_latency,
          .window = measure.window,
          .baseline = {Baseline::Kind::none},
          .polarity = measure.localizer.polarity.value_or(own),
          .neighborhood = measure.localizer.neighborhood};
}

bool localizes_both_polarities(std::span<const Measure> measures) {
  std::map<std::pair<double, std::optional<double>>, bool> is_negative;
  return std::ranges::any_of(measures, [&](const Measure& measure) {
    if (!has_localizer(measure) || measure.localizer.polarity) return false;
    const auto first =
        is_negative
            .try_emplace({measure.window.start_ms, measure.window.end_ms}, looks_downward(measure))
            .first;
    return first->second != looks_downward(measure);
  });
}

Window window_around(const Localizer& localizer, double peak_ms) {
  return {peak_ms + localizer.around.start_ms, peak_ms + *localizer.around.end_ms};
}

Measure in_window(Measure measure, const Window& window) {
  measure.window = window;
  if (facts_of(measure.kind).times == WindowTimes::one && window.end_ms)
    measure.window = {std::midpoint(window.start_ms, *window.end_ms)};
  measure.window_table.clear();
  measure.localizer = {};
  return measure;
}

Measure with_fixed_window(Measure measure) {
  if (!is_adaptive(measure)) return measure;
  if (has_own_windows(measure) || !measure.localizer.peak_ms)
    refuse_usage(
        "a window that follows the data needs people with their bins and channels; measure files "
        "or ERPsets, or give a plain window");
  const Window window = window_around(measure.localizer, *measure.localizer.peak_ms);
  return in_window(std::move(measure), window);
}

}  // namespace erpmeter::engine
