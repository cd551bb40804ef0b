#include "commands/interactive/live_average.hpp"

#include <algorithm>
#include <cmath>

#include "base/folded.hpp"
#include "engine/data/dependence.hpp"
#include "engine/plan/placement.hpp"
#include "engine/request/adaptive.hpp"

namespace erpmeter::command {
namespace {

engine::Tensor at_channel(const engine::Preparation& prepared, std::size_t column) {
  const engine::Selected one{prepared.selected.bins, {prepared.selected.channels[column]}};
  engine::Tensor waves({1, one.bins.size(), 1, prepared.view.waveforms().stride});
  gather(prepared.view, one, waves.at(0));
  return waves;
}

Window mean_of(const std::vector<Window>& windows) {
  Window mean{0, 0};
  for (const Window& own : windows) {
    mean.start_ms += own.start_ms / static_cast<double>(windows.size());
    *mean.end_ms += own.end_ms.value_or(own.start_ms) / static_cast<double>(windows.size());
  }
  return mean;
}

}  // namespace

std::vector<LiveWave> waves_of(const engine::Measurement& measurement, std::size_t column) {
  const RequestScores& scores = measurement.scores.requests.front();
  std::vector<LiveWave> waves;
  for (std::size_t row = 0; row < scores.bins.size(); ++row) {
    if (scores.statuses[row * scores.channels.size() + column] == Status::empty_bin) continue;
    const double* samples = measurement.waveforms.front().tensor.at(0, row, column);
    waves.push_back({scores.bins[row], {samples, samples + measurement.axis.times_ms.size()}});
  }
  return waves;
}

std::vector<LiveWave> collapsed_wave(const engine::Preparation& prepared, std::size_t column,
                                     const std::vector<ScoredBin>& measured) {
  const std::vector<engine::SelectedBin>& bins = prepared.selected.bins;
  engine::Tensor waves = at_channel(prepared, column);
  std::vector<bool> is_condition(bins.size(), true);
  while (const std::optional<std::size_t> bin = engine::dependent_bin_in(waves, 0)) {
    is_condition[*bin] = false;
    std::fill(waves.at(0, *bin), waves.at(0, *bin + 1), 0);
  }
  std::vector<bool> is_used = is_condition;
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    if (std::ranges::count(measured, bins[bin].number, &ScoredBin::number) == 0)
      is_used[bin] = false;
  }
  if (std::ranges::count(is_used, true) < 2) is_used = is_condition;
  Warnings unheard;
  const std::vector<double> weights = engine::collapse_weights(bins, is_used, unheard);
  if (std::ranges::count(weights, 0) == std::ssize(weights)) return {};
  const Buffer<double> wave = engine::collapsed(waves, weights);
  const ScoredBin bin{0, "Average over conditions", NAN};
  return {{bin, {wave.begin(), wave.end()}}};
}

void LiveAverage::add(const engine::Measurement& measurement, std::size_t column,
                      const std::vector<LiveWave>& waves) {
  const RequestScores& scores = measurement.scores.requests.front();
  if (description_.channels.empty()) {
    description_.axis = measurement.axis;
    description_.channels = {
        {scores.channels[column].label, scores.channels[column].waveform_unit}};
    if (scores.time_unit == "Hz") description_.datatype = "TFFT";
  }
  if (measurement.axis != description_.axis || waves.empty()) return;
  ++people_;
  if (!scores.windows.empty() && !std::isnan(scores.windows[column].start_ms))
    own_windows_.push_back(scores.windows[column]);
  for (const LiveWave& wave : waves) {
    auto total = std::ranges::find_if(totals_, [&](const Total& one) {
      return one.sum.bin.number == wave.bin.number && same_label(one.sum.bin.label, wave.bin.label);
    });
    if (total == totals_.end())
      total = totals_.insert(total, Total{{wave.bin, std::vector<double>(wave.samples.size())}});
    std::ranges::transform(total->sum.samples, wave.samples, total->sum.samples.begin(),
                           std::plus());
    ++total->people;
  }
}

Plan LiveAverage::plan_for(Measure measure) const {
  if (engine::has_own_windows(measure)) {
    measure = own_windows_.empty() ? engine::with_some_window(measure, description_.axis)
                                   : engine::in_window(measure, mean_of(own_windows_));
  }
  return {{{std::move(measure)}}};
}

engine::Measurement LiveAverage::measure(const Plan& plan, const engine::Executor& executor) const {
  Erpset average = description_;
  for (const Total& total : totals_) {
    average.bins.push_back({total.sum.bin.label, NAN});
    for (const double sum : total.sum.samples) average.samples.push_back(sum / total.people);
  }
  Warnings given_for_people;
  engine::Measurement measurement =
      engine::Scorer(plan, executor, {.keeps_waveforms = true}).score(average, given_for_people);
  for (std::size_t row = 0; row < totals_.size(); ++row)
    measurement.scores.requests.front().bins[row].number = totals_[row].sum.bin.number;
  return measurement;
}

}  // namespace erpmeter::command
