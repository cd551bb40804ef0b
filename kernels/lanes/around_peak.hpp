// Measures that start from a peak and look further along the trace.
#pragma once

#include "kernels/lanes/crossing.hpp"
#include "kernels/lanes/peak.hpp"

namespace erpmeter::lanes {

template <class V>
ERPMETER_LANE Score<V> peak_to_peak(const Plan& plan, const Step& step, Rows<V> heights) {
  const V first(step.window.first);
  const Peak<V> highest = scan_for_peak(heights, step.window, step.peak, 1, first);
  const Peak<V> lowest = scan_for_peak(heights, step.window, step.peak, -1, first);
  const double* times = plan.reals + step.times;
  return {highest.height + lowest.height, V(0.0), lookup(times, highest.index),
          lookup(times, lowest.index)};
}

// To the peak of the other polarity that follows it.
template <class V>
ERPMETER_LANE Score<V> peak_to_next_peak(const Plan& plan, const Step& step, Rows<V> heights,
                                         const Peak<V>& peak) {
  const Peak<V> next = scan_for_peak(heights, step.window, step.peak, -1, peak.index);
  Score<V> score{peak.height + next.height};
  score.second_time = lookup(plan.reals + step.times, next.index);
  // The plan reads on to the epoch's end only where the convention asks about it.
  for (int i = step.window.last + 1; step.peak.neighborhood == 0 && i <= step.reads.last; ++i)
    score.flag(heights[i] + next.height < V(0.0), Status::peak_beyond_window);
  if (step.peak.falls_back_to_highest) {
    score.flag(next.lacks_local_peak, Status::no_second_peak);
  } else {
    score.reject_with_landmarks(next.lacks_local_peak && !peak.lacks_local_peak,
                                Status::no_second_peak);
  }
  return score;
}

template <class V>
ERPMETER_LANE Score<V> crossing_height(const Plan& plan, const Step& step, Rows<V> heights,
                                       const Peak<V>& peak) {
  const Crossing<V> crossing = find_crossing(plan, step, heights, peak, step.fraction);
  Score<V> score{crossing.height * V(step.trace.sign)};
  score.second_time = crossing.time;
  score.reject_with_landmarks(!crossing.found, Status::no_crossing);
  return score;
}

// Where the line through two crossings meets zero. They are its landmarks.
template <class V>
ERPMETER_LANE Score<V> extrapolated_onset(const Plan& plan, const Step& step, Rows<V> heights,
                                          const Peak<V>& peak, V peak_time) {
  const Crossing<V> low = find_crossing(plan, step, heights, peak, step.fraction);
  const Crossing<V> high = find_crossing(plan, step, heights, peak, step.second_fraction);
  Score<V> score{low.time - low.height * (high.time - low.time) / (high.height - low.height)};
  const Mask<V> found = low.found && high.found;
  score = judge_by_peak(score, step, peak, peak_time);
  const Mask<V> has_peak = is_finite(score.first_time);
  score.first_time = low.time;
  score.second_time = high.time;
  score.reject(found && !(high.time > low.time && high.height > low.height), Status::no_onset);
  score.reject_with_landmarks(!(found && has_peak), Status::no_crossing);
  return score;
}

// Of the points within the step's reach of one.
template <class V>
ERPMETER_LANE V sum_around(const Step& step, Rows<V> heights, V index) {
  V sum(0.0);
  for (int i = step.reads.first; i <= step.reads.last; ++i)
    sum = sum + select(abs(V(i) - index) <= V(step.reach), heights[i], V(0.0));
  return sum;
}

template <class V>
ERPMETER_LANE Mask<V> reaches_outside(const Step& step, V index) {
  const V reach(step.reach);
  return index - reach < V(step.reads.first) || index + reach > V(step.reads.last);
}

template <class V>
ERPMETER_LANE Score<V> mean_around_peak(const Plan& plan, const Step& step, Rows<V> heights,
                                        const Peak<V>& peak) {
  Score<V> score{sum_around(step, heights, peak.index) * V(step.trace.sign) /
                 V(2 * step.reach + 1)};
  score.second_time =
      lookup(plan.reals + step.times, min(peak.index + V(step.reach), V(step.reads.last)));
  score.reject(reaches_outside(step, peak.index), Status::outside_epoch);
  return score;
}

// From where the waveform last left zero, or else from the epoch's start. It is per second.
template <class V>
ERPMETER_LANE Score<V> slope_to_peak(const Plan& plan, const Step& step, Rows<V> heights,
                                     const Peak<V>& peak, V peak_time) {
  const double* times = plan.reals + step.times;
  const Descent<V> descent = descend(heights, step.reads, peak.index, V(0.0), -1);
  const V foot = select(descent.found, descent.index, V(step.reads.first));
  const Mask<V> is_at_peak = foot == peak.index;
  V height = gather(heights, foot);
  V time = lookup(times, foot);
  if (step.crossing == CrossingRule::exact) {
    const Mask<V> crosses = descent.found && !is_at_peak;
    time =
        select(crosses,
               time_of_height(times, heights, foot, min(foot + V(1.0), peak.index), V(0.0)), time);
    height = select(crosses, V(0.0), height);
  }
  Score<V> score{select(is_at_peak, V(0.0),
                        (peak.height - height) * V(1000 * step.trace.sign) / (peak_time - time))};
  score.second_time = time;
  return score;
}

}  // namespace erpmeter::lanes
