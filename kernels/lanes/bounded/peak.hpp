// Peaks and crossings of a bounded curve.
#pragma once

#include "kernels/lanes/bounded/curve.hpp"
#include "kernels/lanes/crossing.hpp"
#include "kernels/lanes/peak.hpp"

namespace erpmeter::lanes {

// Leaves each interval's lower bound in `lows`, and in `tops` an upper bound on the curve's maximum
// within it, or minus infinity if it has none. Returns the highest of those.
//
// For a maximum, a control point must be as high as both Bezier points beside it. The maximum is a
// weighted mean of those three, so the higher control point bounds it.
template <class V, class Pace>
ERPMETER_APART V bound_intervals(const BoundedCurve<V, Pace>& curve, Rows<V> lows, Rows<V> tops) {
  const V slack = curve.slack();
  V highest(-infinity);
  curve.template for_each_interval<3>(
      [](V height) { return height; },
      [&](int i, const Bezier<V>& bezier) {
        const V first = bezier.first_control;
        const V second = bezier.second_control;
        const V bound = max(first, second) + slack;
        const V top =
            select(bound > select(first > second, bezier.start, bezier.end), bound, V(-infinity));
        tops[i] = top;
        highest = max(highest, top);
        lows[i] = min(min(first, second), min(bezier.start, bezier.end));
      });
  return highest;
}

// Where a cubic has its maximum, by the form of the root that does not cancel.
template <class V>
ERPMETER_LANE V place_of_maximum(const Cubic<V>& curve) {
  const V triple = V(3.0) * curve.cubic;
  const V root = sqrt(max(curve.quadratic * curve.quadratic - triple * curve.linear, V(0.0)));
  const Mask<V> opens_down = curve.quadratic < V(0.0);
  const V place = select(opens_down, curve.linear, V(0.0) - (curve.quadratic + root)) /
                  select(opens_down, root - curve.quadratic, triple);
  return clamp(place, V(0.0), V(1.0));
}

// Refines the interval with the highest bound, until no bound reaches the best peak so far.
template <class V, class Pace>
class PeakSearch {
 public:
  ERPMETER_LANE PeakSearch(BoundedCurve<V, Pace>& curve, Range window, int neighborhood)
      : best_{V(window.first), V(-infinity), no_lanes<V>()},
        curve_(curve),
        window_(window),
        neighborhood_(neighborhood) {}

  ERPMETER_APART Peak<V> run(Rows<V> lows, Rows<V> tops) {
    if (neighborhood_ == 0) {
      consider(V(window_.first), curve_[window_.first], !no_lanes<V>());
      consider(V(window_.last), curve_[window_.last], !no_lanes<V>());
    }
    V top = bound_intervals(curve_, lows, tops);
    for (int round = 0; any(could_win(top)); ++round) {
      if (round == rounds_before_counting) doubt_many_rivals(tops);
      const Mask<V> may_win = could_win(top);
      const V interval = locate(tops, curve_.intervals(), top, curve_.pace()).first;
      scatter(tops, interval, V(-infinity));
      top = highest_of(tops, curve_.intervals(), curve_.pace());
      try_maximum_in(interval, may_win);
    }
    best_.lacks_local_peak = best_.height == V(-infinity);
    best_.height = select(best_.lacks_local_peak, best_.height, gather(curve_, best_.index));
    return best_;
  }

 private:
  static constexpr int rounds_before_counting = 2;

  // Building the trace is quicker than refining them all.
  ERPMETER_LANE void doubt_many_rivals(Rows<V> tops) {
    constexpr double most_rivals = 6;
    Tally<V> rivals;
    for_each_row<1>(curve_.intervals(), curve_.pace(),
                    [&](int i) { rivals.add(tops[i] > best_.height); });
    curve_.doubt(rivals.total() > V(most_rivals));
  }

  [[nodiscard]] ERPMETER_LANE Mask<V> could_win(V top) const {
    return top > best_.height && !curve_.unsure();
  }

  // A point that exceeds both adjacent ones has a maximum of the curve between those. So it is the
  // higher of the two points around a maximum.
  ERPMETER_LANE void try_maximum_in(V interval, Mask<V> lanes) {
    const Surroundings<V> around = curve_.surroundings_of(interval);
    const auto height_at = [&](V point) { return around(curve_.place_of(point, interval)); };
    const V before = rounded(curve_.point_at(place_of_maximum(around.own), interval) - V(0.5));
    const V left = height_at(before);
    const V right = height_at(before + V(1.0));
    const Mask<V> is_right = right > left;
    const V point = before + keep(is_right, V(1.0));
    const V height = max(left, right);
    const V neighbor = max(min(left, right), height_at(before + select(is_right, V(2.0), V(-1.0))));

    // Without a neighbourhood the window's ends have been considered already.
    const int margin = neighborhood_ == 0 ? 1 : 0;
    lanes = lanes && height + curve_.slack() > best_.height;
    curve_.doubt(lanes && curve_.are_close(height, neighbor));
    lanes = lanes && height > neighbor && point >= V(window_.first + margin) &&
            point <= V(window_.last - margin);
    if (neighborhood_ > 1 && any(lanes)) {
      const V reach(neighborhood_);
      const V side = (neighborhood_ + 1) * curve_.spacing() <= 1
                         ? higher_side<V>(neighborhood_,
                                          [&](int shift) { return height_at(point + V(shift)); })
                         : max(curve_.sum_from(point - reach, neighborhood_),
                               curve_.sum_from(point + V(1.0), neighborhood_));
      curve_.doubt(lanes && curve_.are_close(height, side / reach));
      lanes = lanes && height * reach > side;
    }
    consider(point, height, lanes);
  }

  // Two intervals may lead to one point.
  ERPMETER_LANE void consider(V point, V height, Mask<V> lanes) {
    const Mask<V> is_close = curve_.are_close(height, best_.height);
    curve_.doubt(lanes && is_close && !(point == best_.index));
    const Mask<V> wins = lanes && height > best_.height;
    best_.index = select(wins, point, best_.index);
    best_.height = select(wins, height, best_.height);
  }

  Peak<V> best_;
  BoundedCurve<V, Pace>& curve_;
  Range window_;
  int neighborhood_;
};

// `lows` are left for crossings.
template <class V, class Pace>
ERPMETER_LANE Peak<V> find_peak(BoundedCurve<V, Pace>& curve, Range window, const PeakRule& rule,
                                Rows<V> lows, Rows<V> tops) {
  return with_fallback(PeakSearch<V, Pace>(curve, window, rule.neighborhood).run(lows, tops), rule,
                       [&](Mask<V> lanes) {
                         // Doubts about the other lanes' highest points do not count.
                         BoundedCurve<V, Pace> copy = curve;
                         Peak<V> highest = PeakSearch<V, Pace>(copy, window, 0).run(lows, tops);
                         curve.doubt(lanes && copy.unsure());
                         return highest;
                       });
}

// A curve with its lower bounds, on which the rules of crossing.hpp can descend.
template <class V, class Pace>
struct BoundedSlope {
  BoundedCurve<V, Pace>& curve;
  Rows<V> lows;

  ERPMETER_LANE friend V gather(const BoundedSlope& slope, V point) {
    return gather(slope.curve, point);
  }
};

// Refines the nearest interval that may reach down to the target, until one does.
template <class V, class Pace>
ERPMETER_APART Descent<V> descend(const BoundedSlope<V, Pace>& slope, Range range, V peak_index,
                                  V target, int direction) {
  BoundedCurve<V, Pace>& curve = slope.curve;
  const V limit = target + curve.slack();
  const Points<V> wanted = direction < 0 ? Points<V>{V(range.first), peak_index}
                                         : Points<V>{peak_index + V(1.0), V(range.last + 1)};
  V height = gather(curve, peak_index);
  Descent<V> descent{peak_index, height <= limit};
  V interval = curve.interval_of(peak_index);
  Mask<V> searching = !(descent.found || curve.unsure()) && is_finite(target);
  while (any(searching)) {
    const Descent<V> low =
        descend(slope.lows, curve.intervals(), interval, limit, direction, searching);
    searching = low.found;
    interval = keep(searching, low.index);
    Mask<V> has_hit = no_lanes<V>();
    curve.refine(interval, curve.points_in(interval, wanted), V(0.0), 0,
                 [&](V point, V own_height, Mask<V> is_wanted) {
                   Mask<V> hits = searching && is_wanted && own_height <= limit;
                   if (direction > 0) hits = hits && !has_hit;
                   descent.index = select(hits, point, descent.index);
                   height = select(hits, own_height, height);
                   has_hit = has_hit || hits;
                 });
    descent.found = descent.found || has_hit;
    searching = searching && !has_hit;
    interval = interval + V(direction);
  }
  curve.doubt(descent.found && height > target - curve.slack());
  return descent;
}

}  // namespace erpmeter::lanes
