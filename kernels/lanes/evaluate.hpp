// Runs a plan's steps on one tile, after its linear stage.
#pragma once

#include "kernels/lanes/batch.hpp"
#include "kernels/lanes/bounded/scorer.hpp"
#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/linear_stage.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"
#include "kernels/lanes/step_scorer.hpp"

namespace erpmeter::lanes {

// store(lane, destination) writes a lane as doubles or as bytes.
template <class V, class Store>
ERPMETER_LANE void store_score(const Plan& plan, const Step& step, Rows<V> tile,
                               const Score<V>& score, Mask<V> handed_over, const Results& results,
                               std::size_t first, Store store) {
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
}

// Scores the steps that share a step's bounds, and returns the lanes of which it is unsure.
template <class V, class Pace, class Store>
ERPMETER_APART Mask<V> score_by_bounds(const Plan& plan, const Step* steps, Rows<V> tile, Pace pace,
                                       const Results& results, std::size_t first, Store store) {
  BoundedScorer<V, Pace> scorer(plan, steps[0], tile, pace);
  for (int i = 0; i < steps->bounds.steps && any(!scorer.unsure()); ++i)
    store_score(plan, steps[i], tile, scorer.score(steps[i]), no_lanes<V>(), results, first, store);
  return scorer.unsure();
}

// Scores every step into the results of the waveforms from `first`. store.only(lanes) is a store
// that leaves the other lanes as they are.
template <class V, class Pace, class Store>
ERPMETER_LANE void score_tile(const Plan& plan, Rows<V> tile, Pace pace, const Results& results,
                              std::size_t first, Store store) {
  StepScorer<V, Pace> scorer(plan, tile, pace);
  for (const Step* step = plan.steps; step < plan.steps + plan.step_count;) {
    const Step* end = step + 1;
    Mask<V> unsure = no_lanes<V>();
    Store wanted = store;
    if (step->bounds.steps > 0) {
      // Bounds round differently, so the usual lanes must keep their scores whoever is beside them.
      end = step + step->bounds.steps;
      unsure = score_by_bounds(plan, step, tile, pace, results, first, store);
      if (any(unsure))
        wanted = store.only(unsure);
      else
        step = end;
    }
    for (; step < end; ++step) {
      pace(8);
      const Score<V> score = scorer.score(*step);
      const Mask<V> handed_over = unsure || scorer.handed_over();
      store_score(plan, *step, tile, score, handed_over, results, first, wanted);
    }
  }
}

}  // namespace erpmeter::lanes
