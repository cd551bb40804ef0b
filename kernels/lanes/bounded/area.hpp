// Areas of a bounded curve, and their latencies.
//
// An interval that keeps to one side of zero has an area that is linear in its Bezier points. Only
// the others are refined, and the one in which the running area reaches its target.
//
// The curve is raised by its slack throughout. An area of zero is then certain.
#pragma once

#include "kernels/lanes/bounded/curve.hpp"
#include "kernels/lanes/exact_area.hpp"
#include "kernels/lanes/fused.hpp"
#include "kernels/lanes/sampled_area.hpp"

namespace erpmeter::lanes {

// Leaves the sum of the areas before each interval, and then of all, in `running`.
// refined(interval) is the area of one that may cross zero. `links` is scratch memory.
template <class V, class Pace, class Refined>
ERPMETER_APART void sum_intervals(const Plan& plan, const Step& step,
                                  const BoundedCurve<V, Pace>& curve, Rows<V> running,
                                  Rows<V> links, Refined refined) {
  const double* all_weights = plan.reals + step.bounds.area_weights;
  const AreaRule rule = step.area;
  const Rows<V> areas = running.from(1);
  // Each lane chains the intervals that may cross zero, by their numbers from 1.
  V link(0.0);
  V number(0.0);
  curve.template for_each_interval<4>(
      [slack = curve.slack()](V height) { return height + slack; },
      [&](int i, const Bezier<V>& bezier) {
        const double* weights = all_weights + std::ptrdiff_t{4} * i;
        areas[i] = (bezier.start * V(weights[0]) + bezier.first_control * V(weights[1])) +
                   (bezier.second_control * V(weights[2]) + bezier.end * V(weights[3]));
        const Mask<V> starts_above = bezier.start > V(0.0);
        const Mask<V> may_cross = starts_above != (bezier.first_control > V(0.0)) ||
                                  starts_above != (bezier.second_control > V(0.0)) ||
                                  starts_above != (bezier.end > V(0.0));
        links[i + 1] = link;
        number = number + V(1.0);
        link = select(may_cross, number, link);
      });

  // A lane at the end of its chain stays there, and writes to the row before the areas.
  links[0] = V(0.0);
  for (; rule.below_zero <= 0 && any(link > V(0.0)); link = gather(links, link))
    scatter(running, link, refined(max(link - V(1.0), V(0.0))));

  V sum(0.0);
  running[0] = sum;
  for_each_row<1>(curve.intervals(), curve.pace(),
                  [&](int i) { areas[i] = sum = sum + counted(areas[i], rule); });
}

// The interval in which the running area reaches a limit.
template <class V, class Pace>
ERPMETER_LANE V interval_reaching(const BoundedCurve<V, Pace>& curve, Rows<V> running, V limit) {
  return count_below(running, {1, curve.intervals().last}, limit, curve.pace());
}

// Under `erplab`. Here `running` sums the points themselves: a doubled trapezoid sum is twice that,
// less its two ends.
template <class V, class Pace>
class BoundedTrapezoids {
 public:
  ERPMETER_LANE BoundedTrapezoids(const Plan& plan, const Step& step, BoundedCurve<V, Pace>& curve,
                                  Rows<V> running)
      : plan_(plan), step_(step), curve_(curve), running_(running) {}

  ERPMETER_LANE void integrate(Rows<V> links) const {
    sum_intervals(plan_, step_, curve_, running_, links, [&](V interval) {
      V sum(0.0);
      for_each_point(interval, [&](V size, Mask<V> /*is_wanted*/) { sum = sum + size; });
      return sum;
    });
    // The two rows after the sums keep what every latency needs.
    const V sum = running_[end()];
    first_size() = size_at(step_.window.first);
    doubled_total() = (sum + sum) - (first_size() + size_at(step_.window.last));
    // The area is sure if all that rounding allows lead to one float32.
    const V error = curve_.slack() * V(4.0 * (step_.window.last - step_.window.first));
    curve_.doubt(
        !(doubled_total() == V(0.0) || rounded_area(doubled_total() - error, step_.area) ==
                                           rounded_area(doubled_total() + error, step_.area)));
  }

  [[nodiscard]] ERPMETER_LANE V area() const { return rounded_area(doubled_total(), step_.area); }

  [[nodiscard]] ERPMETER_APART Score<V> time() const {
    const V limit = doubled_total() * V(step_.fraction);
    const V shifted_limit = limit + first_size();
    const V interval = interval_reaching(curve_, running_, shifted_limit * V(0.5));
    V sum = gather(running_, interval);
    V nearest = shifted_limit - (sum + sum);
    Tally<V> below;
    for_each_point(interval, [&](V size, Mask<V> is_wanted) {
      const V gap = shifted_limit - (sum + (sum + size));
      below.add(is_wanted && gap > V(0.0));
      nearest = min(nearest, abs(gap));
      sum = sum + size;
    });
    nearest = min(nearest, (sum + sum) - shifted_limit);
    const V window_first(step_.window.first);
    const V count = clamp(curve_.points_in(interval, window()).first - window_first + below.total(),
                          V(0.0), V(step_.window.last) - window_first);
    const auto attempt =
        time_by_count(plan_, step_, area(), count, limit - nearest, limit + nearest);
    curve_.doubt(attempt.is_unsure);
    return attempt.result;
  }

 private:
  [[nodiscard]] ERPMETER_LANE int end() const { return curve_.intervals().last + 1; }
  [[nodiscard]] ERPMETER_LANE V& first_size() const { return running_[end() + 1]; }
  [[nodiscard]] ERPMETER_LANE V& doubled_total() const { return running_[end() + 2]; }

  [[nodiscard]] ERPMETER_LANE Points<V> window() const {
    return {V(step_.window.first), V(step_.window.last + 1)};
  }

  [[nodiscard]] ERPMETER_LANE V size_at(int point) const {
    return counted(curve_[point] + curve_.slack(), step_.area);
  }

  // Points that are not wanted have no size.
  template <class Visit>
  ERPMETER_LANE void for_each_point(V interval, Visit visit) const {
    const AreaRule rule = step_.area;
    curve_.refine(interval, curve_.points_in(interval, window()), curve_.slack(), 0,
                  [&](V /*point*/, V height, Mask<V> is_wanted) {
                    visit(keep(is_wanted, counted(height, rule)), is_wanted);
                  });
  }

  const Plan& plan_;
  const Step& step_;
  BoundedCurve<V, Pace>& curve_;
  Rows<V> running_;
};

// Under `continuous`, where every sample is a point, and so a segment lies within one interval.
template <class V, class Pace>
class BoundedIntegral {
 public:
  ERPMETER_LANE BoundedIntegral(const Plan& plan, const Step& step, BoundedCurve<V, Pace>& curve,
                                Rows<V> running)
      : ends_(cut_ends<V>(step.cut, curve)),
        plan_(plan),
        step_(step),
        curve_(curve),
        running_(running) {
    ends_.start = ends_.start + curve.slack();
    ends_.end = ends_.end + curve.slack();
  }

  ERPMETER_LANE void integrate(Rows<V> links) const {
    sum_intervals(plan_, step_, curve_, running_, links, [&](V interval) {
      V sum(0.0);
      for_each_segment(interval,
                       [&](V /*segment*/, V /*left*/, V /*right*/, V area) { sum = sum + area; });
      return sum;
    });
    // Rounding would decide an area that is hardly more than the slack's own.
    const double width_ms = (ends_.range.last - ends_.range.first) * step_.point_ms;
    curve_.doubt(abs(total()) < curve_.slack() * V(0x1p20 * width_ms) && !(total() == V(0.0)));
  }

  [[nodiscard]] ERPMETER_LANE V area() const { return total() * V(step_.area.scale); }

  [[nodiscard]] ERPMETER_APART Score<V> time() const {
    const V target = total() * V(step_.fraction);
    const V interval = interval_reaching(curve_, running_, target);
    V sum = gather(running_, interval);
    Reaching<V> reaching{V(ends_.range.first), V(0.0), V(0.0), V(0.0)};
    Mask<V> has_reached = no_lanes<V>();
    for_each_segment(interval, [&](V segment, V left, V right, V area) {
      const V next = sum + area;
      const Mask<V> reaches = sum < target && next >= target;
      reaching = {select(reaches, segment, reaching.segment), select(reaches, left, reaching.left),
                  select(reaches, right, reaching.right),
                  select(reaches, sum, reaching.area_before)};
      has_reached = has_reached || reaches;
      sum = next;
    });
    curve_.doubt(!(has_reached || total() == V(0.0)));
    return time_of_reaching(plan_, step_, reaching, total());
  }

 private:
  [[nodiscard]] ERPMETER_LANE V total() const { return running_[curve_.intervals().last + 1]; }

  // Calls visit(segment, left, right, doubled area). Segments that are not wanted have no area.
  template <class Visit>
  ERPMETER_LANE void for_each_segment(V interval, Visit visit) const {
    const Cut& cut = step_.cut;
    const V first(cut.points.first);
    const V last(cut.points.last);
    V left(0.0);
    Mask<V> is_left_wanted = no_lanes<V>();
    curve_.refine(interval, curve_.points_in(interval, {first, last}), curve_.slack(), 1,
                  [&](V point, V height, Mask<V> is_wanted) {
                    const V right = ends_.moved(point, height);
                    const V segment = point - V(1.0);
                    const V share = V(1.0) - keep(segment == first, V(cut.start_weight)) -
                                    keep(point == last, V(cut.end_weight));
                    const V area =
                        segment_area(left, right, step_.area) * (share * V(step_.point_ms));
                    visit(segment, left, right, keep(is_left_wanted, area));
                    left = right;
                    is_left_wanted = is_wanted;
                  });
  }

  CutEnds<V> ends_;
  const Plan& plan_;
  const Step& step_;
  BoundedCurve<V, Pace>& curve_;
  Rows<V> running_;
};

}  // namespace erpmeter::lanes
