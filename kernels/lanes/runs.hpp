// Onsets as the start of a run: an unbroken stretch above a level.
#pragma once

#include "kernels/lanes/pieces.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

// As far as it has come, in points. Its length and area are 0 outside any run.
template <class V>
struct Run {
  V start;
  V length;
  V area;
};

template <class V, class Visit>
ERPMETER_LANE void follow_runs(const Cut& cut, Rows<V> heights, double level, Visit visit) {
  const V zero(0.0);
  Run<V> run{zero, zero, zero};
  Mask<V> was_above = no_lanes<V>();
  for_each_piece(cut, heights, [&](Piece<V> piece) {
    piece.left = piece.left - V(level);
    piece.right = piece.right - V(level);
    const Mask<V> starts_above = piece.left > zero;
    const Mask<V> ends_above = piece.right > zero;
    const V zero_at = piece.left / (piece.left - piece.right);
    const V from = select(ends_above && !starts_above, zero_at, zero);
    const V to = select(ends_above, V(1.0), select(starts_above, zero_at, zero));
    const V length = (to - from) * V(piece.width);
    const V height =
        (select(starts_above, piece.left, zero) + select(ends_above, piece.right, zero)) * V(0.5);
    const Mask<V> goes_on = was_above && starts_above;
    run.start = select(goes_on, run.start, V(piece.start) + from * V(piece.width));
    run.length = select(goes_on, run.length, zero) + length;
    run.area = select(goes_on, run.area, zero) + length * height;
    was_above = ends_above;
    visit(run);
  });
}

// The start of the window's first run that comes to qualify. Its end is the second landmark.
template <class V, class Qualifies>
ERPMETER_LANE Score<V> first_run(const Plan& plan, const Step& step, Rows<V> heights,
                                 Qualifies qualifies) {
  V start(infinity);
  V end(0.0);
  follow_runs(step.cut, heights, step.floor.height, [&](const Run<V>& run) {
    start = select(start == V(infinity) && qualifies(run), run.start, start);
    end = select(run.start == start, run.start + run.length, end);
  });
  Score<V> score{time_at(plan, step, start)};
  score.second_time = time_at(plan, step, end);
  score.reject_with_landmarks(start == V(infinity), Status::no_onset);
  return score;
}

template <class V>
ERPMETER_LANE Score<V> sustained_onset(const Plan& plan, const Step& step, Rows<V> heights) {
  const V shortest(step.shortest_run);
  return first_run(plan, step, heights, [&](const Run<V>& run) { return run.length >= shortest; });
}

// A run that is under way when the window starts has not risen through the threshold.
template <class V>
ERPMETER_LANE Score<V> threshold_onset(const Plan& plan, const Step& step, Rows<V> heights) {
  const Mask<V> starts_above = cut_ends<V>(step.cut, heights).start > V(step.floor.height);
  Score<V> score = first_run(plan, step, heights, [&](const Run<V>& run) {
    return run.length > V(0.0) && run.length >= V(step.shortest_run) &&
           !(starts_above && run.start == V(step.cut.start_weight));
  });
  score.floor_level = V(step.floor.height * step.trace.sign);
  return score;
}

template <class V>
ERPMETER_LANE Score<V> onset_beyond_noise(const Plan& plan, const Step& step, Rows<V> heights) {
  V largest(0.0);
  follow_runs(step.noise, heights, 0, [&](const Run<V>& run) { largest = max(largest, run.area); });
  const V limit = largest * V(step.noise_factor);
  return first_run(plan, step, heights, [&](const Run<V>& run) { return run.area > limit; });
}

}  // namespace erpmeter::lanes
