#include "engine/scoring/request_scores.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/scoring/results.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::engine {

void blank_empty_bins(const std::vector<SelectedBin>& bins, RequestScores& scores) {
  for (int bin = 0; bin < std::ssize(bins); ++bin) {
    if (!bins[bin].is_empty) continue;
    const auto channels = std::ssize(scores.values) / std::ssize(bins);
    std::fill_n(scores.statuses.begin() + bin * channels, channels, Status::empty_bin);
    for (auto* numbers :
         {&scores.values, &scores.first_times_ms, &scores.second_times_ms, &scores.floor_levels}) {
      if (!numbers->empty())
        std::fill_n(numbers->begin() + bin * channels, channels, lanes::not_a_number);
    }
  }
}

Window window_as_measured(const Measure& measure, const Placement& placement) {
  const bool has_two = has_localizer(measure) ? facts_of(measure.kind).times != WindowTimes::one
                                              : measure.window.end_ms.has_value();
  return {placement.window.start_ms,
          has_two ? std::optional(placement.window.end_ms) : std::nullopt};
}

void fill_in_scores(const Executor& executor, const CompiledPlan& plan,
                    const lanes::Waveforms& waveforms, const std::vector<SelectedBin>& bins,
                    std::span<RequestScores> described, bool has_landmarks) {
  const std::size_t count = waveforms.count;
  Buffer<double> values(described.size() * count);
  Buffer<Status> statuses(values.size());
  Buffer<double> landmarks(has_landmarks ? values.size() * lanes::landmark_count : 0);
  executor.measure(plan, waveforms,
                   {values.data(), as_bytes(statuses.data()),
                    has_landmarks ? landmarks.data() : nullptr, count});

  const auto row = [count]<class T>(const Buffer<T>& table, std::size_t index) {
    if (table.empty()) return std::vector<T>();
    return std::vector<T>(table.data() + index * count, table.data() + (index + 1) * count);
  };
  for (std::size_t m = 0; m < described.size(); ++m) {
    RequestScores& scores = described[m];
    scores.bins.assign(bins.begin(), bins.end());
    scores.values = row(values, m);
    scores.statuses = row(statuses, m);
    scores.baseline_levels = row(landmarks, m * lanes::landmark_count + lanes::baseline_level);
    scores.first_times_ms = row(landmarks, m * lanes::landmark_count + lanes::first_time);
    scores.second_times_ms = row(landmarks, m * lanes::landmark_count + lanes::second_time);
    scores.floor_levels = row(landmarks, m * lanes::landmark_count + lanes::floor_level);
    blank_empty_bins(bins, scores);
  }
}

void check_datatype(const Erpset& erpset, std::span<const Measure> measures, Warnings& warnings) {
  std::ranges::copy(erpset.warnings, std::back_inserter(warnings.about_file));
  if (erpset.datatype == "CSD")
    warnings.once.emplace_back(
        "it holds current source density, so what a table calls µV is in the unit of that "
        "transform");
  if (!is_spectrum(erpset)) return;
  if (std::ranges::count(measures, MeasureKind::lobe_area, &Measure::kind) > 0) {
    refuse_data("it holds power spectra ({}), which have no lobes; measure area instead",
                erpset.datatype);
  }
  warnings.once.emplace_back("it holds power spectra, so windows and latencies are in Hz");
}

std::vector<RequestScores> describe_scores(const Erpset& erpset, const Selected& selected,
                                           std::span<const Measure> measures,
                                           const CompiledPlan& plan) {
  std::vector<RequestScores> all(measures.size());
  for (std::size_t m = 0; m < all.size(); ++m) {
    RequestScores& scores = all[m];
    scores.bins.assign(selected.bins.begin(), selected.bins.end());
    scores.channels.assign(selected.channels.begin(), selected.channels.end());
    if (is_spectrum(erpset)) scores.time_unit = "Hz";
    for (ScoredChannel& channel : scores.channels) {
      channel.waveform_unit = is_spectrum(erpset) ? "unknown" : channel.unit;
      channel.unit = unit_of(measures[m].kind, channel.waveform_unit, scores.time_unit);
    }
    scores.window = window_as_measured(measures[m], plan.placements[m]);
  }
  return all;
}

}  // namespace erpmeter::engine
