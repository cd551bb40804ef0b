// Measuring data that is in memory.
#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/scoring/results.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/scoring/statuses.hpp"
#include "erpmeter/scores.hpp"
#include "io/text/equation_file.hpp"
#include "io/text/window_table.hpp"

namespace erpmeter {
namespace {

void refuse_objectionable(const Scores& scores, std::span<const Measure> measures, bool strict) {
  for (std::size_t m = 0; m < scores.measures; ++m) {
    if (!engine::may_object(measures[m], strict)) continue;
    for (std::size_t waveform = 0; waveform < scores.waveforms; ++waveform) {
      const std::size_t i = m * scores.waveforms + waveform;
      if (const auto objection =
              engine::objection_to(measures[m], scores.values[i], scores.statuses[i], strict)) {
        refuse_data("waveform {}: {}", waveform + 1, *objection);
      }
    }
  }
}

// `waveforms` arrives with its pointer, and `size` counts samples.
Scores measure_array(lanes::Waveforms waveforms, std::size_t size, const TimeAxis& axis,
                     std::span<const Measure> measures, const Execution& execution) {
  const engine::Executor executor(execution);
  const engine::CompiledPlan plan = engine::compile(measures, axis);
  waveforms.stride = axis.times_ms.size();
  waveforms.count = size / waveforms.stride;
  if (size % waveforms.stride != 0) {
    refuse_data(
        "{} samples are not whole waveforms of {}; give a time for each sample of a waveform", size,
        waveforms.stride);
  }
  Caller caller(execution);
  caller.warn("", {engine::caveats_of(measures), plan.warnings});

  Scores scores = engine::room_for_scores(plan, waveforms.count);
  executor.measure(plan, waveforms, engine::results_in(scores));
  refuse_objectionable(scores, measures, execution.strict);
  return scores;
}

}  // namespace

Scores measure(std::span<const double> waveforms, const TimeAxis& axis,
               std::span<const Measure> measures, const Execution& execution) {
  return measure_array({.doubles = waveforms.data()}, waveforms.size(), axis, measures, execution);
}

Scores measure(std::span<const float> waveforms, const TimeAxis& axis,
               std::span<const Measure> measures, const Execution& execution) {
  return measure_array({.floats = waveforms.data()}, waveforms.size(), axis, measures, execution);
}

ErpsetScores measure(const Erpset& erpset, const Plan& plan, const Execution& execution) {
  Caller caller(execution);
  Plan resolved = io::with_equations(plan, caller);
  for (Request& request : resolved.requests) {
    // One ERPset is the whole study.
    if (engine::has_localizer(request.measure))
      request.measure.localizer.scope = Localizer::Scope::person;
  }
  const engine::Executor executor(execution);
  const engine::Scorer scorer(resolved, executor,
                              {.find_windows = io::read_window_tables(resolved, caller)});
  const std::string place = erpset.path.empty() ? erpset.name : utf8(erpset.path);
  Warnings warnings{engine::caveats_of(engine::measures_of(resolved)), {}};
  ErpsetScores scores = at_place(place, [&] { return scorer.score(erpset, warnings).scores; });
  caller.warn(place, warnings);
  at_place(place, [&] { engine::refuse_objectionable(scores, resolved, execution.strict); });
  return scores;
}

}  // namespace erpmeter
