// Exact integrals of the piecewise-linear curve through the trace, and their latencies.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sampled_area.hpp"
#include "kernels/lanes/score.hpp"
#include "kernels/lanes/sweep.hpp"

namespace erpmeter::lanes {

// Where the curve is at the window's ends.
template <class V>
struct CutEnds {
  Range range;
  V start;
  V end;

  // Moves the outermost points in to those ends.
  [[nodiscard]] ERPMETER_LANE V moved(V index, V height) const {
    return select(index == V(range.first), start, select(index == V(range.last), end, height));
  }
};

template <class V, class Points>
ERPMETER_LANE CutEnds<V> cut_ends(const Cut& cut, const Points& points) {
  // A weight of zero must not touch the neighbour: it may be NaN, or lie outside the trace.
  const auto moved = [&](int from, int toward, double weight) -> V {
    const V outer = points[from];
    return weight == 0 ? outer : outer + V(weight) * (points[toward] - outer);
  };
  const Range range = cut.points;
  return {range, moved(range.first, range.first + 1, cut.start_weight),
          moved(range.last, range.last - 1, cut.end_weight)};
}

// The trace between them.
template <class V>
struct CutCurve : CutEnds<V> {
  Rows<V> points;

  ERPMETER_LANE V operator[](int index) const {
    if (index == this->range.first) return this->start;
    return index == this->range.last ? this->end : points[index];
  }
  [[nodiscard]] ERPMETER_LANE V at(V index) const {
    return this->moved(index, gather(points, index));
  }
};

template <class V>
ERPMETER_LANE CutCurve<V> cut_curve(const Cut& cut, Rows<V> points) {
  return {cut_ends<V>(cut, points), points};
}

template <class V>
ERPMETER_LANE Mask<V> crosses_zero(V left, V right) {
  return min(left, right) < V(0.0) && max(left, right) > V(0.0);
}

// Twice the area of a segment of unit width. One that crosses zero is two triangles.
template <class V>
ERPMETER_LANE V segment_area(V left, V right, const AreaRule& rule) {
  const V from = counted(left, rule);
  const V to = counted(right, rule);
  return select(crosses_zero(left, right), (from * left - to * right) / (left - right), from + to);
}

// A part of a sweep. It leaves the doubled integral up to each point of the cut in `running`.
template <class V>
class RunningIntegral {
 public:
  static constexpr int work = 7;

  ERPMETER_LANE RunningIntegral(const Plan& plan, const Step& step, Rows<V> points, Rows<V> running)
      : ends_(cut_ends<V>(step.cut, points)),
        left_(ends_.start),
        running_(running),
        times_(plan.reals + step.cut.times),
        rule_(step.area) {}

  [[nodiscard]] ERPMETER_LANE Range points() const {
    return {ends_.range.first + 1, ends_.range.last - 1};
  }

  ERPMETER_LANE void add(int point, V height) {
    sum_ = sum_ + segment_area(left_, height, rule_) * V(times_[point] - times_[point - 1]);
    running_[point] = sum_;
    left_ = height;
  }

  ERPMETER_LANE V finish() {
    running_[ends_.range.first] = V(0.0);
    if (ends_.range.first < ends_.range.last) add(ends_.range.last, ends_.end);
    return sum_;
  }

 private:
  CutEnds<V> ends_;
  V left_;
  V sum_ = V(0.0);
  Rows<V> running_;
  const double* times_;
  AreaRule rule_;
};

template <class V>
ERPMETER_LANE V exact_area(const Step& step, Rows<V> running) {
  return running[step.cut.points.last] * V(step.area.scale);
}

// How far into a segment of unit width the doubled area, times `sign`, first reaches `wanted`.
template <class V>
ERPMETER_LANE V reach_within_segment(V left, V right, V sign, V wanted, const AreaRule& rule) {
  const Mask<V> crosses = crosses_zero(left, right);
  const V zero_at = left / (left - right);
  const V first_triangle = sign * counted(left, rule) * zero_at;

  // The root of a quadratic, in the form that stays accurate on a flat segment.
  const V from = abs(left);
  const V slope = select(crosses, V(0.0) - abs(right), abs(right)) - from;
  const V before_zero = wanted / (from + sqrt(max(from * from + slope * wanted, V(0.0))));
  const V after_zero = zero_at + sqrt(max(wanted - first_triangle, V(0.0)) / abs(slope));

  // If the second triangle adds nothing, only rounding can have put `wanted` beyond the first.
  const Mask<V> goes_on =
      crosses && wanted > first_triangle && sign * counted(right, rule) > V(0.0);
  const V reach = select(goes_on, after_zero, before_zero);
  return select(wanted > V(0.0), select(reach < V(1.0), reach, V(1.0)), V(0.0));
}

// The segment in which a running integral reaches its target.
template <class V>
struct Reaching {
  V segment;
  V left;
  V right;
  V area_before;
};

template <class V>
ERPMETER_LANE Score<V> time_of_reaching(const Plan& plan, const Step& step,
                                        const Reaching<V>& reaching, V total) {
  const double* times = plan.reals + step.cut.times;
  const V sign = sign_of(total);
  const V start = lookup(times, reaching.segment);
  const V width = lookup(times + 1, reaching.segment) - start;
  const V wanted = (V(step.fraction) * abs(total) - sign * reaching.area_before) / width;
  const V reach = reach_within_segment(reaching.left, reaching.right, sign, wanted, step.area);
  return area_time(start + width * reach, total);
}

// A signed integral can reach the target and fall back, even within one segment.
template <class V>
ERPMETER_RARELY V first_segment_reaching(const double* times, const CutCurve<V>& curve,
                                         Rows<V> running, V sign, V target) {
  V segment(curve.range.last - 1);
  for (int i = curve.range.last - 1; i >= curve.range.first; --i) {
    const V left = sign * curve[i];
    const V right = sign * curve[i + 1];
    const V rise = select(left > V(0.0) && right < V(0.0), left * left / (left - right), V(0.0));
    const V highest =
        max(sign * running[i + 1], sign * running[i] + rise * V(times[i + 1] - times[i]));
    segment = select(highest >= target, V(i), segment);
  }
  return segment;
}

template <class V, class Pace>
ERPMETER_APART Score<V> exact_area_time(const Plan& plan, const Step& step, Rows<V> points,
                                        Rows<V> running, Pace pace) {
  const CutCurve<V> curve = cut_curve(step.cut, points);
  const Range range = curve.range;
  if (range.first == range.last) return {V(not_a_number), V(static_cast<double>(Status::no_area))};

  const V total = running[range.last];
  const V target = V(step.fraction) * abs(total);
  const V segment =
      step.area.below_zero > 0
          ? first_segment_reaching(plan.reals + step.cut.times, curve, running, sign_of(total),
                                   target)
          : V(range.first) + count_below(running, {range.first + 1, range.last - 1}, target, pace);
  return time_of_reaching<V>(
      plan, step,
      {segment, curve.at(segment), curve.at(segment + V(1.0)), gather(running, segment)}, total);
}

}  // namespace erpmeter::lanes
