// Areas as trapezoid sums of the mapped samples, rounded to float32, and their latencies.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::lanes {

template <class V>
ERPMETER_LANE V counted(V y, const AreaRule& rule) {
  return max(y, y * V(rule.below_zero));
}

template <class V>
ERPMETER_LANE V rounded_area(V doubled_sum, const AreaRule& rule) {
  return round_to_float32(doubled_sum * V(rule.scale));
}

// A part of a sweep. It leaves the doubled trapezoid sum up to each point of the window in
// `running`, which may be `points`.
template <class V>
class RunningTrapezoids {
 public:
  static constexpr int work = 2;

  template <class Points>
  ERPMETER_LANE RunningTrapezoids(const Step& step, const Points& points, Rows<V> running)
      : before_(counted(points[step.window.first], step.area)),
        running_(running),
        rule_(step.area),
        window_(step.window) {}

  [[nodiscard]] ERPMETER_LANE Range points() const { return {window_.first + 1, window_.last}; }

  ERPMETER_LANE void add(int point, V height) {
    const V here = counted(height, rule_);
    sum_ = sum_ + (before_ + here);
    running_[point] = sum_;
    before_ = here;
  }

  ERPMETER_LANE V finish() {
    running_[window_.first] = V(0.0);
    return sum_;
  }

 private:
  V before_;
  V sum_ = V(0.0);
  Rows<V> running_;
  AreaRule rule_;
  Range window_;
};

template <class V>
ERPMETER_LANE V sampled_area(const Step& step, Rows<V> running) {
  return rounded_area(running[step.window.last], step.area);
}

template <class V>
ERPMETER_LANE V area_target(const Step& step, V total) {
  return round_to_float32(total * V(static_cast<float>(step.fraction)));
}

template <class V>
ERPMETER_LANE Score<V> area_time(V time, V total) {
  Score<V> score{time};
  score.reject(total == V(0.0), Status::no_area);
  return score;
}

// The last probe of a bisection. That is not always the point nearest the target, and a signed
// running area need not be sorted at all, so no other search gives the same answers.
template <class V, class AreaAt>
ERPMETER_LANE V last_probe(Range window, V target, AreaAt area_at) {
  V low(window.first);
  V high(window.last);
  V probe = low;
  V next = middle(low, high);
  for (Mask<V> searching = !(target == V(0.0)); any(searching);) {
    probe = select(searching, next, probe);
    const V area = area_at(probe);
    const Mask<V> above = area > target;
    // Both ways on are worked out while the gather is under way.
    next = select(above, middle(low, probe - V(1.0)), middle(probe + V(1.0), high));
    high = select(above, probe - V(1.0), high);
    low = select(above, low, probe + V(1.0));
    searching = searching && !(area == target) && low <= high;
  }
  return probe;
}

template <class V>
ERPMETER_APART Score<V> sampled_area_time(const Plan& plan, const Step& step, Rows<V> running) {
  const V total = sampled_area(step, running);
  const V probe = last_probe(step.window, area_target(step, total), [&](V point) {
    return rounded_area(gather(running, point), step.area);
  });
  return area_time(lookup(plan.reals + step.times, probe), total);
}

}  // namespace erpmeter::lanes
