// Finding peaks. Heights are the trace times the rule's sign, so every peak is a maximum.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
struct Heights {
  Rows<V> points;
  double sign;

  ERPMETER_LANE V operator[](int index) const { return points[index] * V(sign); }
  [[nodiscard]] ERPMETER_LANE V at(V index, int shift = 0) const {
    return gather(points.from(shift), index) * V(sign);
  }
};

template <class V>
struct Peak {
  V index;
  V height;
  Mask<V> lacks_local_peak;
};

template <class V>
ERPMETER_LANE Peak<V> highest_point(Heights<V> heights, Range window) {
  Peak<V> peak{V(window.first), heights[window.first], no_lanes<V>()};
  V index = peak.index;
  for (int i = window.first + 1; i <= window.last; ++i) {
    index = index + V(1.0);
    const V height = heights[i];
    peak.index = select(height > peak.height, index, peak.index);
    peak.height = max(height, peak.height);
  }
  return peak;
}

// Whether a height exceeds the mean of the points on each side. neighbor(d) lies d points away.
template <class V, class Neighbor>
ERPMETER_LANE Mask<V> exceeds_neighborhood(V height, int neighborhood, Neighbor neighbor) {
  V before(0.0);
  V after(0.0);
  for (int distance = 1; distance <= neighborhood; ++distance) {
    before = before + neighbor(distance - neighborhood - 1);
    after = after + neighbor(distance);
  }
  return height * V(neighborhood) > max(before, after);
}

// Narrows `turning`, the lanes that exceed both adjacent points at `index`, to local peaks.
template <class V>
ERPMETER_LANE Mask<V> local_peaks_among(Mask<V> turning, Heights<V> heights, int index,
                                        int neighborhood) {
  if (!any(turning)) return turning;
  return turning && exceeds_neighborhood(heights[index], neighborhood,
                                         [=](int shift) { return heights[index + shift]; });
}

template <class V>
struct TurningPoint {
  V height;  // minus infinity if there is none
  V earliest;
  V latest;
};

// The highest point that exceeds both adjacent ones and passes narrow(lanes, index).
template <class V, class Narrow>
ERPMETER_LANE TurningPoint<V> highest_turning_point(Heights<V> heights, Range window,
                                                    Narrow narrow) {
  V index(window.first);
  TurningPoint<V> best{V(-infinity), index, index};
  V before = heights[window.first - 1];
  V here = heights[window.first];
  for (int i = window.first; i <= window.last; ++i) {
    const V after = heights[i + 1];
    const V candidate = select(narrow(here > max(before, after), i), here, V(not_a_number));
    const Mask<V> higher = candidate > best.height;
    best.latest = select(candidate >= best.height, index, best.latest);
    best.earliest = select(higher, index, best.earliest);
    best.height = select(higher, candidate, best.height);
    index = index + V(1.0);
    before = here;
    here = after;
  }
  return best;
}

// Where all local peaks are as high as the best: the median of their indices, halves rounded up.
template <class V>
ERPMETER_LANE V median_of_equal_peaks(Heights<V> heights, Range window, int neighborhood,
                                      const TurningPoint<V>& best) {
  const auto is_local_peak = [=](int i) {
    return local_peaks_among(heights[i] > max(heights[i - 1], heights[i + 1]), heights, i,
                             neighborhood);
  };
  V count(0.0);
  Mask<V> unequal = no_lanes<V>();
  for (int i = window.first; i <= window.last; ++i) {
    const Mask<V> peaks = is_local_peak(i);
    count = count + select(peaks, V(1.0), V(0.0));
    unequal = unequal || (peaks && heights[i] < best.height);
  }

  const V upper_rank = floor(count * V(0.5));
  const V lower_rank = count - V(1.0) - upper_rank;
  V lower = best.earliest;
  V upper = best.earliest;
  V rank(0.0);
  for (int i = window.first; i <= window.last; ++i) {
    const Mask<V> peaks = is_local_peak(i);
    lower = select(peaks && rank == lower_rank, V(i), lower);
    upper = select(peaks && rank == upper_rank, V(i), upper);
    rank = rank + select(peaks, V(1.0), V(0.0));
  }
  return select(unequal, best.earliest, floor((lower + upper + V(1.0)) * V(0.5)));
}

template <class V>
ERPMETER_LANE Peak<V> highest_local_peak(Heights<V> heights, Range window, const PeakRule& rule) {
  const int neighborhood = rule.neighborhood;

  // The highest turning point nearly always exceeds its neighbourhood too. So test only that one,
  // and sum neighbourhoods all along the window only when it fails.
  TurningPoint<V> best =
      highest_turning_point(heights, window, [](Mask<V> turning, int) { return turning; });
  if (neighborhood > 1) {
    const Mask<V> passes = exceeds_neighborhood(
        best.height, neighborhood, [&](int shift) { return heights.at(best.earliest, shift); });
    if (any(best.height > V(-infinity) && !passes)) {
      best = highest_turning_point(heights, window, [=](Mask<V> turning, int i) {
        return local_peaks_among(turning, heights, i, neighborhood);
      });
    }
  }

  Peak<V> peak{best.earliest, best.height, best.height == V(-infinity)};
  if (rule.median_of_ties && any(best.earliest < best.latest)) {
    peak.index = median_of_equal_peaks(heights, window, neighborhood, best);
  }
  return peak;
}

template <class V>
ERPMETER_LANE Peak<V> find_peak(Rows<V> points, Range window, const PeakRule& rule) {
  const Heights<V> heights{points, rule.sign};
  if (rule.neighborhood == 0) return highest_point(heights, window);

  Peak<V> peak = highest_local_peak(heights, window, rule);
  if (rule.falls_back_to_highest && any(peak.lacks_local_peak)) {
    const Peak<V> highest = highest_point(heights, window);
    peak.index = select(peak.lacks_local_peak, highest.index, peak.index);
    peak.height = select(peak.lacks_local_peak, highest.height, peak.height);
  }
  return peak;
}

// Adds to a score what follows from the peak on which it rests.
template <class V>
ERPMETER_LANE Score<V> judge_by_peak(Score<V> score, const Step& step, const Peak<V>& peak,
                                     V peak_time) {
  score.first_time = peak_time;
  score.flag(peak.height < V(0.0), Status::opposite_sign);
  if (step.peak.neighborhood == 0) {
    score.flag(peak.index == V(step.window.first) || peak.index == V(step.window.last),
               Status::peak_at_edge);
  } else if (step.peak.falls_back_to_highest) {
    score.flag(peak.lacks_local_peak, Status::no_local_peak);
  } else {
    score.reject_with_landmarks(peak.lacks_local_peak, Status::no_local_peak);
  }
  return score;
}

}  // namespace erpmeter::lanes
