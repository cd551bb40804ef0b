// Fractional peak latency: where the waveform falls to a fraction of its peak.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/peak.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
struct Descent {
  V index;  // the peak's, where nothing was found
  Mask<V> found;
};

// The first point at or below `target`, walking from the peak in `direction` within `range`.
// Lanes peak at different points, so all sweep the other way together and the last hit stands.
template <class V>
ERPMETER_LANE Descent<V> descend(Rows<V> heights, Range range, V peak_index, V target,
                                 int direction) {
  // Positions are signed so that they grow toward the peak, from either side.
  const int start = direction < 0 ? range.first : range.last;
  const V peak_position = peak_index * V(-direction);
  V position(start * -direction);
  V nearest(infinity);
  for (int i = start, left = range.last - range.first; left >= 0; i -= direction, --left) {
    nearest = select(position <= peak_position && heights[i] <= target, position, nearest);
    position = position + V(1.0);
  }
  const Mask<V> found = nearest < V(infinity);
  return {select(found, abs(nearest), peak_index), found};
}

template <class V>
ERPMETER_LANE Score<V> sampled_crossing_time(const Plan& plan, const Step& step, Rows<V> heights,
                                             const Peak<V>& peak) {
  const double* times = plan.reals + step.times;
  if (step.fraction == 0) return {V(times[step.reads.first])};

  const V target = V(step.fraction) * peak.height;
  const Descent<V> descent = descend(heights, step.reads, peak.index, target, step.direction);
  // Which margin counts as outside depends on the polarity. Published scores rest on this quirk.
  const Mask<V> outside = step.trace.sign > 0 ? descent.index > V(step.window.last)
                                              : descent.index < V(step.window.first);
  Score<V> score{lookup(times, descent.index)};
  score.reject(!descent.found || outside || gather(heights, descent.index) == target,
               Status::no_crossing);
  return score;
}

template <class V>
ERPMETER_LANE Score<V> exact_crossing_time(const Plan& plan, const Step& step, Rows<V> heights,
                                           const Peak<V>& peak) {
  const double* times = plan.reals + step.times;
  const V target = V(step.fraction) * peak.height;
  const Range range = step.cut.points;
  const Descent<V> descent = descend(heights, range, peak.index, target, step.direction);

  const V outer = descent.index;
  const Mask<V> at_peak = outer == peak.index;
  const V inner = select(at_peak, outer, outer - V(step.direction));
  const V outer_height = gather(heights, outer);
  const V outer_time = lookup(times, outer);
  const V share =
      select(at_peak, V(0.0), (target - outer_height) / (gather(heights, inner) - outer_height));
  Score<V> score{outer_time + share * (lookup(times, inner) - outer_time)};

  const double* cut_times = plan.reals + step.cut.times;
  const Mask<V> inside =
      score.value >= V(cut_times[range.first]) && score.value <= V(cut_times[range.last]);
  score.reject(!(descent.found && inside && peak.height > V(0.0)), Status::no_crossing);
  return score;
}

}  // namespace erpmeter::lanes
