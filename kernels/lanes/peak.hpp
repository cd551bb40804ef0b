// Finding peaks: the maxima of the trace.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
struct Peak {
  V index;
  V height;
  Mask<V> lacks_local_peak;
};

template <class V>
ERPMETER_LANE Peak<V> highest_point(Rows<V> heights, Range window) {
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

// The sum of the points on one side of a peak, whichever is greater. neighbor(d) lies d points
// away.
template <class V, class Neighbor>
ERPMETER_LANE V higher_side(int neighborhood, Neighbor neighbor) {
  V before(0.0);
  V after(0.0);
  for (int distance = 1; distance <= neighborhood; ++distance) {
    before = before + neighbor(distance - neighborhood - 1);
    after = after + neighbor(distance);
  }
  return max(before, after);
}

// Whether a height exceeds the mean of the points on each side.
template <class V, class Neighbor>
ERPMETER_LANE Mask<V> exceeds_neighborhood(V height, int neighborhood, Neighbor neighbor) {
  return height * V(neighborhood) > higher_side<V>(neighborhood, neighbor);
}

// Narrows `turning`, the lanes that exceed both adjacent points at `index`, to local peaks.
template <class V>
ERPMETER_LANE Mask<V> local_peaks_among(Mask<V> turning, Rows<V> heights, int index,
                                        int neighborhood) {
  if (!any(turning)) return turning;
  return turning && exceeds_neighborhood(heights[index], neighborhood,
                                         [=](int shift) { return heights[index + shift]; });
}

template <class V>
struct Best {
  V height;  // minus infinity if there is none
  V index;
  Mask<V> is_tied;

  // Candidates come in order, so the earliest wins a tie. Minus infinity is no candidate.
  ERPMETER_LANE void consider(V candidate, V place) {
    const Mask<V> higher = candidate > height;
    is_tied = (is_tied || candidate == height) && !higher;
    index = select(higher, place, index);
    height = max(height, candidate);
  }
};

// Of `count` points from `first`, the highest that exceeds both adjacent ones and is among the
// lanes that narrow(lanes, offset) keeps. at(offset) is the height that many points after `first`.
template <class V, class At, class Narrow>
ERPMETER_LANE Best<V> scan_for_turning_point(V first, int count, At at, Narrow narrow) {
  Best<V> best{V(-infinity), first, no_lanes<V>()};
  V before = at(-1);
  V here = at(0);
  for (int offset = 0; offset < count; ++offset) {
    const V after = at(offset + 1);
    best.consider(select(narrow(here > max(before, after), offset), here, V(-infinity)),
                  first + V(offset));
    before = here;
    here = after;
  }
  return best;
}

// Keeping track of the index costs more than finding the height. So the sweep along the window only
// notes which block of points is best, and each lane then scans its own.
template <class V>
ERPMETER_LANE Best<V> highest_turning_point(Rows<V> heights, Range window) {
  constexpr int block = 8;
  const auto highest_of = [=](int first, int count) {
    V highest(-infinity);
    for (int i = first; i < first + count; ++i) {
      const V here = heights[i];
      highest = select(here > max(heights[i - 1], heights[i + 1]), max(highest, here), highest);
    }
    return highest;
  };
  const int length = window.last - window.first + 1;
  const int scanned = length < block ? length : block;
  const int last_start = window.last - scanned + 1;

  Best<V> blocks{V(-infinity), V(window.first), no_lanes<V>()};
  int start = window.first;
  for (; start < last_start; start += block) blocks.consider(highest_of(start, block), V(start));
  blocks.consider(highest_of(start, window.last - start + 1), V(last_start));

  Best<V> best = scan_for_turning_point(
      blocks.index, scanned, [&](int offset) { return gather(heights.from(offset), blocks.index); },
      [](Mask<V> turning, int /*offset*/) { return turning; });
  best.is_tied = best.is_tied || blocks.is_tied;
  return best;
}

// Where all local peaks are as high as the best: the median of their indices, halves rounded up.
template <class V>
ERPMETER_LANE V median_of_equal_peaks(Rows<V> heights, Range window, int neighborhood,
                                      const Best<V>& best) {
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
  V lower = best.index;
  V upper = best.index;
  V rank(0.0);
  for (int i = window.first; i <= window.last; ++i) {
    const Mask<V> peaks = is_local_peak(i);
    lower = select(peaks && rank == lower_rank, V(i), lower);
    upper = select(peaks && rank == upper_rank, V(i), upper);
    rank = rank + select(peaks, V(1.0), V(0.0));
  }
  return select(unequal, best.index, middle(lower, upper));
}

template <class V>
ERPMETER_LANE Peak<V> highest_local_peak(Rows<V> heights, Range window, const PeakRule& rule) {
  const int neighborhood = rule.neighborhood;

  // The highest turning point nearly always exceeds its neighbourhood too. So test only that one,
  // and sum neighbourhoods all along the window only when it fails.
  Best<V> best = highest_turning_point(heights, window);
  if (neighborhood > 1) {
    const Mask<V> passes = exceeds_neighborhood(best.height, neighborhood, [&](int shift) {
      return gather(heights.from(shift), best.index);
    });
    if (any(best.height > V(-infinity) && !passes)) {
      best = scan_for_turning_point(
          V(window.first), window.last - window.first + 1,
          [=](int offset) { return heights[window.first + offset]; },
          [=](Mask<V> turning, int offset) {
            return local_peaks_among(turning, heights, window.first + offset, neighborhood);
          });
    }
  }

  Peak<V> peak{best.index, best.height, best.height == V(-infinity)};
  if (rule.median_of_ties && any(best.is_tied && !peak.lacks_local_peak)) {
    peak.index = median_of_equal_peaks(heights, window, neighborhood, best);
  }
  return peak;
}

// The plain search, for rules that the fast ones lack: the peak of the heights times `sign`, at or
// after `from`.
template <class V>
ERPMETER_RARELY Peak<V> scan_for_peak(Rows<V> heights, Range window, const PeakRule& rule,
                                      double sign, V from) {
  const auto at = [=](int i) { return heights[i] * V(sign); };
  Peak<V> highest{from, V(-infinity), no_lanes<V>()};
  Peak<V> local = highest;
  for (int i = window.first; i <= window.last; ++i) {
    const V height = at(i);
    const auto consider = [&](Peak<V>& best, Mask<V> qualifies) {
      const Mask<V> wins = qualifies && V(i) >= from &&
                           (rule.latest_wins ? height >= best.height : height > best.height);
      best.index = select(wins, V(i), best.index);
      best.height = select(wins, height, best.height);
    };
    consider(highest, !no_lanes<V>());
    if (rule.neighborhood == 0 || i < rule.may_be_local.first || i > rule.may_be_local.last)
      continue;
    const Mask<V> turning = height > max(at(i - 1), at(i + 1));
    if (any(turning))
      consider(local, turning && exceeds_neighborhood(height, rule.neighborhood,
                                                      [=](int shift) { return at(i + shift); }));
  }
  if (rule.neighborhood == 0) return highest;
  const Mask<V> lacks = local.height == V(-infinity);
  return {select(lacks, highest.index, local.index), select(lacks, highest.height, local.height),
          lacks};
}

// Where the rule asks for it, lanes without a local peak take find_highest(those lanes).
template <class V, class FindHighest>
ERPMETER_LANE Peak<V> with_fallback(Peak<V> peak, const PeakRule& rule, FindHighest find_highest) {
  if (rule.falls_back_to_highest && any(peak.lacks_local_peak)) {
    const Peak<V> highest = find_highest(peak.lacks_local_peak);
    peak.index = select(peak.lacks_local_peak, highest.index, peak.index);
    peak.height = select(peak.lacks_local_peak, highest.height, peak.height);
  }
  return peak;
}

template <class V>
ERPMETER_APART Peak<V> find_peak(Rows<V> heights, Range window, const PeakRule& rule) {
  if (rule.latest_wins) return scan_for_peak(heights, window, rule, 1, V(window.first));
  if (rule.neighborhood == 0) return highest_point(heights, window);
  return with_fallback(highest_local_peak(heights, window, rule), rule,
                       [&](Mask<V> /*lanes*/) { return highest_point(heights, window); });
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
