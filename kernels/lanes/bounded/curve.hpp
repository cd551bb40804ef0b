// An upsampled trace that is never built.
//
// Between two samples the spline is a cubic, which lies between the least and the greatest of its
// four Bezier points. Those bounds leave a few intervals in which the fine points matter, and only
// there are they computed. They differ from the trace's by rounding, so a lane becomes unsure
// wherever a decision is within that `slack`.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/sweep.hpp"

namespace erpmeter::lanes {

template <class V>
struct Bezier {
  V start;
  V first_control;
  V second_control;
  V end;
};

// Of the place in an interval, 0 to 1.
template <class V>
struct Cubic {
  V constant;
  V linear;
  V quadratic;
  V cubic;

  ERPMETER_LANE V operator()(V place) const {
    return constant + place * (linear + place * (quadratic + place * cubic));
  }
};

// The points from `first` up to, but not including, `end`.
template <class V>
struct Points {
  V first;
  V end;
};

template <class V, class Pace>
class BoundedCurve {
 public:
  // `rows` needs two for each of the trace's samples.
  ERPMETER_LANE BoundedCurve(const Plan& plan, const Step& step, Rows<V> tile, V level,
                             Rows<V> rows, Pace pace)
      : bounds_(step.bounds),
        first_points_(plan.reals + step.bounds.first_points),
        intervals_(step.trace.samples.last - step.trace.samples.first),
        heights_(rows),
        handles_(rows.from(intervals_ + 1)),
        pace_(pace) {
    const int first = step.trace.samples.first;
    const V size = describe(tile.from(first), tile.from(plan.layout.curvatures + first), level,
                            step.trace.sign, plan.reals[plan.spline.steps + first]);
    slack_ = size * V(bounds_.rounding);
    // Within these limits, squares neither overflow nor underflow.
    unsure_ = !((size < V(1e100) && size > V(1e-100)) || size == V(0.0));
  }

  [[nodiscard]] ERPMETER_LANE Range intervals() const { return {0, intervals_ - 1}; }
  [[nodiscard]] ERPMETER_LANE Pace pace() const { return pace_; }
  [[nodiscard]] ERPMETER_LANE V slack() const { return slack_; }
  [[nodiscard]] ERPMETER_LANE Mask<V> unsure() const { return unsure_; }
  ERPMETER_LANE void doubt(Mask<V> lanes) { unsure_ = unsure_ || lanes; }
  // A flat line has no slack, as it is exact.
  [[nodiscard]] ERPMETER_LANE Mask<V> are_close(V a, V b) const { return abs(a - b) < slack_; }

  // Calls visit(interval, bezier) for each in order, with the curve raised by `lift`.
  template <int work, class Visit>
  ERPMETER_LANE void for_each_interval(V lift, Visit visit) const {
    const Rows<V> heights = heights_;
    const Rows<V> handles = handles_;
    V start = heights[0] + lift;
    for_each_row<work>(intervals(), pace_, [&](int i) {
      const V end = heights[i + 1] + lift;
      visit(i, Bezier<V>{start, start + handles[i], end - handles[i + 1], end});
      start = end;
    });
  }

  // From here on, each lane has an interval or a point of its own.

  [[nodiscard]] ERPMETER_LANE Cubic<V> cubic_of(V interval) const {
    const V start = gather(heights_, interval);
    const V rise = gather(heights_.from(1), interval) - start;
    const V linear = V(3.0) * gather(handles_, interval);
    const V cubic = (linear + V(3.0) * gather(handles_.from(1), interval)) - (rise + rise);
    return {start, linear, (rise - linear) - cubic, cubic};
  }

  [[nodiscard]] ERPMETER_LANE V place_of(V point, V interval) const {
    return point * V(bounds_.spacing) + (V(bounds_.origin) - interval);
  }
  // Not a whole number, as a rule.
  [[nodiscard]] ERPMETER_LANE V point_at(V place, V interval) const {
    return (place + (interval - V(bounds_.origin))) * V(1 / bounds_.spacing);
  }
  // At a sample, it may be the interval on either side.
  [[nodiscard]] ERPMETER_LANE V interval_of(V point) const {
    return rounded(clamp(place_of(point, V(0.5)), V(0.0), V(intervals_ - 1)));
  }

  // Those of an interval that are also among `wanted`.
  [[nodiscard]] ERPMETER_LANE Points<V> points_in(V interval, const Points<V>& wanted) const {
    return {max(lookup(first_points_, interval), wanted.first),
            min(lookup(first_points_ + 1, interval), wanted.end)};
  }

  ERPMETER_LANE friend V gather(const BoundedCurve& curve, V point) {
    const V interval = curve.interval_of(point);
    return curve.cubic_of(interval)(curve.place_of(point, interval));
  }
  ERPMETER_LANE V operator[](int point) const { return gather(*this, V(point)); }

  // Calls visit(point, height, is_wanted) for the points from the first of an interval's, as often
  // as any interval has some, and `extra` times more.
  template <class Visit>
  ERPMETER_LANE void refine(V interval, const Points<V>& points, V lift, int extra,
                            Visit visit) const {
    Cubic<V> cubic = cubic_of(interval);
    cubic.constant = cubic.constant + lift;
    const V spacing(bounds_.spacing);
    const V start = place_of(points.first, interval);
    const V count = points.end - points.first;
    V steps(0.0);
    for (int left = bounds_.most_points + extra; left > 0; --left) {
      visit(points.first + steps, cubic(start + steps * spacing), steps < count);
      steps = steps + V(1.0);
    }
  }

  // The sum of `count` points in a row.
  [[nodiscard]] ERPMETER_LANE V sum_from(V first, int count) const {
    const V end = first + V(count);
    V interval = interval_of(first);
    V sum(0.0);
    for (int left = 2 + static_cast<int>((count - 1) * bounds_.spacing); left > 0; --left) {
      const V next = clamp(lookup(first_points_ + 1, interval), first, end);
      sum = sum + sum_within(interval, first, next - first);
      first = next;
      interval = min(interval + V(1.0), V(intervals_ - 1));
    }
    return sum;
  }

 private:
  // The mean of a cubic over evenly spaced places follows from its value and second derivative at
  // their centre.
  [[nodiscard]] ERPMETER_LANE V sum_within(V interval, V first, V count) const {
    const Cubic<V> cubic = cubic_of(interval);
    const V center = place_of(first + (count - V(1.0)) * V(0.5), interval);
    const V variance = (count * count - V(1.0)) * V(bounds_.spacing * bounds_.spacing / 12);
    return count * (cubic(center) + variance * (cubic.quadratic + V(3.0) * center * cubic.cubic));
  }

  // Stores each sample's height, and its handle: a third of the slope there. Returns their size.
  ERPMETER_APART V describe(Rows<V> samples, Rows<V> curvatures, V level, double sign,
                            double step_ms) const {
    const Rows<V> heights = heights_;
    const Rows<V> handles = handles_;
    const V third(1.0 / 3);
    const V bend_per_curvature(sign * step_ms * step_ms / 3);
    V height = (samples[0] - level) * V(sign);
    V bend = curvatures[0] * bend_per_curvature;
    V size = abs(height);
    heights[0] = height;
    for_each_row<3>({1, intervals_}, pace_, [&](int i) {
      const V next_height = (samples[i] - level) * V(sign);
      const V next_bend = curvatures[i] * bend_per_curvature;
      heights[i] = next_height;
      handles[i] = (next_height - height) * third + (bend + (next_bend + next_bend));
      size = max(size, abs(next_height));
      height = next_height;
      bend = next_bend;
    });
    handles[0] = handles[1] - V(3.0) * (curvatures[0] + curvatures[1]) * bend_per_curvature;
    // Missing data anywhere is in every curvature, and so in these.
    return size + abs(handles[0]) + abs(handles[intervals_]);
  }

  V slack_;
  Mask<V> unsure_;
  const Bounds& bounds_;
  const double* first_points_;
  int intervals_;
  Rows<V> heights_;
  Rows<V> handles_;
  Pace pace_;
};

}  // namespace erpmeter::lanes
