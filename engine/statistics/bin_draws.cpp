#include "engine/statistics/bin_draws.hpp"

#include <algorithm>

#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/scoring/own_windows.hpp"
#include "engine/statistics/topic.hpp"

namespace erpmeter::engine {
namespace {

// A peak at the edge of its window becomes NaN.
DrawnScores without_edges(DrawnScores peaks, const CompiledPlan& search) {
  if (search.placements[0].neighborhood > 0) return peaks;
  peaks.of = [of = peaks.of, window = search.placements[0].window](std::uint64_t first,
                                                                   std::size_t count) {
    Buffer<double> times = of(first, count);
    std::ranges::replace(times, window.start_ms, no_number);
    std::ranges::replace(times, window.end_ms, no_number);
    return times;
  };
  return peaks;
}

}  // namespace

GroupDraws::GroupDraws(const Executor& executor, const Scorer& scorer, std::size_t group,
                       const BinnedEpochs& epochs, const Erpset& average,
                       const ErpsetScores& scores, Warnings& warnings)
    : executor_(executor),
      epochs_(epochs),
      first_scores_(scores.requests[scorer.groups()[group].requests.front()]),
      prepared_(scorer.prepare(average, group, warnings)) {
  const auto compilation = scorer.compiled_for(average.axis);
  plan_ = {compilation, &compilation->plans[group]};
  const Collapser* collapser = scorer.collapser_of(group);
  if (collapser == nullptr) return;
  const Collapser::Collapse collapse = collapser->collapse(average, warnings);
  peak_search_ = std::make_shared<CompiledPlan>(
      compile_peak_search(prepared_.group.measures.front(), average.axis));
  collapsed_ = std::make_shared<Resampling>(
      collapsed_resampling(executor, epochs, collapse.prepared, *peak_search_, collapse.weights));
}

bool GroupDraws::is_additive(std::size_t measure) const {
  return is_linear(prepared_.group.measures[measure]) && prepared_.transformer.is_affine() &&
         peak_search_ == nullptr;
}

GroupDraws::Bin::Bin(const GroupDraws& group, std::size_t bin) : group_(group), plan_(group.plan_) {
  const Measure& measure = group.prepared_.group.measures.front();
  const TimeAxis& axis = group.epochs_.description.axis;
  std::vector<Measure> in_each;
  const auto place_of = [&](const Window& window) {
    const Measure plain = in_window(measure, window);
    if (std::ranges::count(in_each, plain) == 0) in_each.push_back(plain);
    return static_cast<int>(std::ranges::find(in_each, plain) - in_each.begin());
  };
  const std::size_t channels = group.prepared_.selected.channels.size();
  if (group.peak_search_) {
    const lanes::Range peaks = *group.peak_search_->placements[0].peak_points;
    for (int peak = peaks.first; peak <= peaks.last; ++peak) {
      const Window window = window_around(measure.localizer, axis.times_ms[peak]);
      if (fits_epoch(in_window(measure, window), axis))
        window_of_peak_[axis.times_ms[peak]] = place_of(window);
    }
  } else if (has_own_windows(measure)) {
    for (std::size_t channel = 0; channel < channels; ++channel)
      window_of_channel_.push_back(place_of(group.first_scores_.windows[bin * channels + channel]));
  }
  if (!in_each.empty()) plan_ = std::make_shared<CompiledPlan>(compile(in_each, axis));
  resampling_ = std::make_shared<Resampling>(
      bootstrap_resampling(group.executor_, group.epochs_, group.prepared_, *plan_, bin));
}

std::size_t GroupDraws::Bin::fewest_epochs() const {
  const std::vector<lanes::Stratum>& strata = resampling_->strata;
  return strata.empty() ? 0 : std::ranges::min(strata, {}, &lanes::Stratum::inputs).inputs;
}

DrawnScores GroupDraws::Bin::in_own_windows(DrawnScores in_all, DrawnScores peaks) const {
  if (!has_own_windows(group_.prepared_.group.measures.front())) return in_all;
  const std::size_t channels = resampling_->channels;
  const auto pick = [channels, all_of = in_all.of, peaks_of = std::move(peaks.of),
                     of_channel = window_of_channel_,
                     of_peak = window_of_peak_](std::uint64_t first, std::size_t count) {
    const Buffer<double> all = all_of(first, count);
    const Buffer<double> peaks_ms = peaks_of ? peaks_of(first, count) : Buffer<double>();
    Buffer<double> picked(channels * count, no_number);
    for (std::size_t draw = 0; draw < count; ++draw) {
      if (peaks_of && (std::isnan(peaks_ms[draw]) || !of_peak.contains(peaks_ms[draw]))) continue;
      for (std::size_t channel = 0; channel < channels; ++channel) {
        const std::size_t window = peaks_of ? of_peak.at(peaks_ms[draw]) : of_channel[channel];
        picked[channel * count + draw] = all[(window * channels + channel) * count + draw];
      }
    }
    return picked;
  };
  return {channels, in_all.draws_per_batch, in_all.fingerprint, pick};
}

DrawnScores GroupDraws::Bin::drawn(const Deal& deal) const {
  const Executor& executor = group_.executor_;
  DrawnScores peaks;
  if (group_.collapsed_)
    peaks = without_edges(drawn_scores(executor, group_.peak_search_,
                                       dealt(group_.collapsed_, deal), deal.draws, deal.seed),
                          *group_.peak_search_);
  return in_own_windows(
      drawn_scores(executor, plan_, dealt(resampling_, deal), deal.draws, deal.seed),
      std::move(peaks));
}

std::map<std::size_t, Buffer<double>> GroupDraws::Bin::shares_of_epochs() const {
  // The draws are then all the ways to choose one epoch, in order.
  const auto alone = std::make_shared<Resampling>(*resampling_);
  const std::size_t epochs = alone->shape.inputs;
  alone->shuffle = lanes::Shuffle::subset;
  alone->strata = {make_stratum(alone->shuffle, epochs, 1, 0)};
  const DrawnScores each =
      in_own_windows(drawn_scores(group_.executor_, plan_, alone, epochs, 0), {});
  const Buffer<double> scores = each.of(0, epochs);

  std::map<std::size_t, Buffer<double>> shares;
  for (const double* next = scores.data(); next < scores.data() + scores.size();) {
    for (const lanes::Stratum& origin : resampling_->strata) {
      Buffer<double>& own = shares[origin.stream];
      own.insert(own.end(), next, next + origin.inputs);
      next += origin.inputs;
    }
  }
  return shares;
}

}  // namespace erpmeter::engine
