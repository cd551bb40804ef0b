// Runs a plan on one tile.
#pragma once

#include "kernels/lanes/batch.hpp"
#include "kernels/lanes/bounded/scorer.hpp"
#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/linear_stage.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"
#include "kernels/lanes/step_scorer.hpp"
#include "kernels/lanes/weighting.hpp"

namespace erpmeter::lanes {

// The results of the waveforms from `first`. store(lane, address) writes a lane as doubles or as
// bytes, and store.only(lanes) is a store that leaves the other lanes as they are.
template <class Store>
struct Destination {
  const Results& results;
  std::size_t first;
  Store store;
};

template <class V, class Store>
ERPMETER_LANE void store_score(const Plan& plan, const Step& step, Rows<V> tile,
                               const Score<V>& score, Mask<V> handed_over,
                               const Destination<Store>& destination) {
  const auto& [results, first, store] = destination;
  const std::size_t row = step.output * results.stride;
  // -0 becomes 0: instruction sets differ on its sign.
  store(score.value + V(0.0), results.values + row + first);
  store(score.status, results.statuses + row + first);
  if (results.handed_over != nullptr)
    store(keep(handed_over, V(1.0)), results.handed_over + row + first);
  if (results.landmarks == nullptr) return;
  double* landmarks = results.landmarks + row * landmark_count + first;
  store(level_of_baseline(plan, step, tile), landmarks + baseline_level * results.stride);
  store(score.first_time, landmarks + first_time * results.stride);
  store(score.second_time, landmarks + second_time * results.stride);
  // Versions of xsimd differ in which zero is the larger.
  store(score.floor_level + V(0.0), landmarks + floor_level * results.stride);
}

// Scores the steps that share a step's bounds, and returns the lanes of which it is unsure.
template <class V, class Pace, class Store>
ERPMETER_APART Mask<V> score_by_bounds(const Plan& plan, const Step* steps, Rows<V> tile, Pace pace,
                                       const Destination<Store>& destination) {
  BoundedScorer<V, Pace> scorer(plan, steps[0], tile, pace);
  for (int i = 0; i < steps->bounds.steps && any(!scorer.unsure()); ++i)
    store_score(plan, steps[i], tile, scorer.score(steps[i]), no_lanes<V>(), destination);
  return scorer.unsure();
}

// Scores the steps that share a trace, and any linear ones after them.
template <class V, class Pace, class Store>
ERPMETER_APART void score_steps(const Plan& plan, const Step* step, const Step* end, Rows<V> tile,
                                bool may_miss_data, Pace pace,
                                const Destination<Store>& destination) {
  const Step* bounded_end = step + step->bounds.steps;
  Mask<V> unsure = no_lanes<V>();
  if (step < bounded_end) {
    unsure = score_by_bounds(plan, step, tile, pace, destination);
    if (!any(unsure)) step = bounded_end;
  }
  // Bounds may round differently, so the usual lanes must keep their scores whoever is beside them.
  Destination<Store> of_unsure = destination;
  if (step < bounded_end) of_unsure.store = destination.store.only(unsure);

  StepScorer<V, Pace> scorer(plan, tile, may_miss_data, pace);
  for (; step < end; ++step) {
    pace(8);
    const Score<V> score = scorer.score(*step);
    const bool is_redone = step < bounded_end;
    store_score(plan, *step, tile, score, is_redone ? unsure : scorer.handed_over(),
                is_redone ? of_unsure : destination);
  }
}

// Scores every step, once the tile is as the linear stage leaves it. unbuilt(step) is the source of
// a trace that is not upsampled.
template <class V, class Source, class Pace, class Store>
ERPMETER_LANE void score_tile(const Plan& plan, Rows<V> tile, Source unbuilt, Pace pace,
                              const Destination<Store>& destination) {
  const Step* all_end = plan.steps + plan.step_count;
  for (const Step* step = plan.steps; step < all_end;) {
    const Step* end = step + 1;
    while (end < all_end && !end->builds_trace) ++end;
    const bool may_miss_data = step->builds_trace && step->trace.offsets == none &&
                               sweep_fused(plan, *step, unbuilt(*step), tile);
    score_steps(plan, step, end, tile, may_miss_data, pace, destination);
    step = end;
  }
}

template <class V, class Epoch, class Pace, class Store>
ERPMETER_LANE void measure_tile(const Plan& plan, const Epoch& epoch, Rows<V> tile, Pace pace,
                                const Destination<Store>& destination) {
  run_linear_stage(plan, epoch, tile, pace);
  const auto unbuilt = [&](const Step& step) {
    return Unbuilt<V, Epoch, Correction<V>>{
        epoch, step.trace.samples.first, {level_of_baseline(plan, step, tile), step.trace.sign}};
  };
  score_tile(plan, tile, unbuilt, pace, destination);
}

// `sums` is an epoch whose samples are the weighted sums of the series' features.
template <class V, class Epoch, class Pace, class Store>
ERPMETER_LANE void measure_side(const Plan& plan, const Mixture& mixture, int series, int side,
                                const Epoch& sums, Rows<V> tile, Pace pace,
                                const Destination<Store>& destination) {
  const std::ptrdiff_t stride = mixture.padded_features;
  const double* offsets = mixture.offsets + (series * stride * mixture.sides) + side * stride;
  const double factor = side == 0 ? mixture.first_factor : mixture.second_factor;

  const Mixing<V> mix{V(0.0), offsets, factor};
  const int* rows = plan.indices + plan.feature_rows;
  sums.template for_each_sample<0>(plan.row_features,
                                   [&](int feature, V sum) { tile[*rows++] = mix(feature, sum); });
  const auto unbuilt = [&](const Step& step) {
    const double sign = step.trace.sign;
    return Unbuilt<V, Epoch, Mixing<V>>{
        sums,
        step.trace.first_feature,
        {level_of_baseline(plan, step, tile) * V(sign), offsets, factor * sign}};
  };
  score_tile(plan, tile, unbuilt, pace, destination);
}

}  // namespace erpmeter::lanes
