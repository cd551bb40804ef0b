// An upsampled trace that is never built.
//
// Between two samples the spline is a cubic, which lies between the least and the greatest of its
// four Bezier points. Those bounds leave a few intervals in which the fine points matter, and only
// there are they computed. They differ from the trace's by rounding, so a lane becomes unsure
// wherever a decision is within that `slack`. A height that goes into a score is then computed as
// the trace's would be.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/spline.hpp"
#include "kernels/lanes/sweep.hpp"
#include "kernels/lanes/trace.hpp"

namespace erpmeter::lanes {

template <class V>
struct Bezier {
  V start;
  V first_control;
  V second_control;
  V end;
};

// The curve in an interval and those on either side, so at places from -1 to 2. Adjacent cubics
// differ only in their highest term.
template <class V>
struct Surroundings {
  Cubic<V> own;
  V change_before;
  V change_after;

  ERPMETER_LANE V operator()(V place) const {
    const V beyond = place - min(max(place, V(0.0)), V(1.0));
    const V change = select(beyond < V(0.0), change_before, change_after);
    return own(place) + (change * beyond) * (beyond * beyond);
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
  ERPMETER_LANE BoundedCurve(const Plan& plan, const Step& step, Rows<V> tile, V level, Pace pace)
      : correct_{level, step.trace.sign},
        samples_(tile.from(step.trace.samples.first)),
        curvatures_(tile.from(plan.layout.curvatures + step.trace.samples.first)),
        bounds_(step.bounds),
        first_points_(plan.reals + step.bounds.first_points),
        offsets_(plan.reals + step.trace.offsets),
        steps_(plan.reals + plan.spline.steps + step.trace.samples.first),
        intervals_(step.trace.samples.last - step.trace.samples.first),
        pace_(pace) {
    const double step_ms = steps_[0];
    squared_step_ = step.trace.sign * step_ms * step_ms;
    V size(0.0);
    Tally<V> crossings;
    Mask<V> was_above = samples_[0] > level;
    for_each_row<1>({0, intervals_}, pace, [&](int i) {
      const Mask<V> is_above = samples_[i] > level;
      crossings.add(is_above != was_above);
      was_above = is_above;
      size = max(size, abs(samples_[i] - level));
    });
    // Missing data anywhere is in every curvature.
    size = size + (abs(curvatures_[0]) + abs(curvatures_[intervals_])) * V(step_ms * step_ms);
    slack_ = size * V(bounds_.rounding);
    // Within these limits, squares neither overflow nor underflow.
    doubt(!((size < V(1e100) && size > V(1e-100)) || size == V(0.0)));
    // So rough a curve leaves so much to refine that building the trace is quicker.
    if (bounds_.gives_same_bits) doubt(crossings.total() > V(4 + step.trace.length / 30.0));
  }

  [[nodiscard]] ERPMETER_LANE Range intervals() const { return {0, intervals_ - 1}; }
  [[nodiscard]] ERPMETER_LANE Pace pace() const { return pace_; }
  [[nodiscard]] ERPMETER_LANE V slack() const { return slack_; }
  [[nodiscard]] ERPMETER_LANE Mask<V> unsure() const { return unsure_; }
  // The trace is then built for all lanes, so the others give up too if it changes none of their
  // bits.
  ERPMETER_LANE void doubt(Mask<V> lanes) {
    if (any(lanes)) unsure_ = bounds_.gives_same_bits ? !no_lanes<V>() : unsure_ || lanes;
  }
  // A flat line has no slack, as it is exact.
  [[nodiscard]] ERPMETER_LANE Mask<V> are_close(V a, V b) const { return abs(a - b) < slack_; }

  // Calls visit(interval, bezier) for each in order, with the curve raised by lift(height). The
  // control points divide the line between two B-spline coefficients into thirds.
  template <int work, class Lift, class Visit>
  ERPMETER_LANE void for_each_interval(Lift lift, Visit visit) const {
    const Correction<V> correct = correct_;
    const Rows<V> samples = samples_;
    const Rows<V> curvatures = curvatures_;
    const V bend(squared_step_ / 3);
    const auto third_of_coefficient = [&](int i, V height) {
      return height * V(1.0 / 3) - curvatures[i] * bend;
    };
    V start = lift(correct(samples[0]));
    V left = third_of_coefficient(0, start);
    for_each_row<work>(intervals(), pace_, [&](int i) {
      const V end = lift(correct(samples[i + 1]));
      const V right = third_of_coefficient(i + 1, end);
      visit(i, Bezier<V>{start, (left + right) + left, (left + right) + right, end});
      start = end;
      left = right;
    });
  }

  // From here on, each lane has an interval or a point of its own.

  [[nodiscard]] ERPMETER_LANE Cubic<V> cubic_of(V interval) const {
    return cubic_of(interval, V(squared_step_));
  }

  [[nodiscard]] ERPMETER_LANE Surroundings<V> surroundings_of(V interval) const {
    const auto bend_at = [&](Rows<V> rows, V index) {
      return gather(rows, index) * V(squared_step_);
    };
    const Cubic<V> own = cubic_of(interval);
    const V before = bend_at(curvatures_, max(interval - V(1.0), V(0.0)));
    const V after = bend_at(curvatures_, min(interval + V(2.0), V(intervals_)));
    return {own, (bend_at(curvatures_, interval) - before) - own.cubic,
            (after - bend_at(curvatures_.from(1), interval)) - own.cubic};
  }

  [[nodiscard]] ERPMETER_LANE double spacing() const { return bounds_.spacing; }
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

  // With the bits that the trace has there.
  ERPMETER_LANE friend V gather(const BoundedCurve& curve, V point) {
    const V offset = lookup(curve.offsets_, point);
    const V interval = rounded(curve.place_of(point, offset));
    const V step = lookup(curve.steps_, interval);
    return curve.cubic_of(interval, V(curve.correct_.sign) * step * step)(offset);
  }
  ERPMETER_LANE V operator[](int point) const {
    const int whole = static_cast<int>(point * bounds_.spacing + bounds_.origin);
    const int interval = whole < intervals_ ? whole : intervals_ - 1;
    return cubic_by([=](Rows<V> rows) { return rows[interval]; },
                    V(squared_step_))(place_of(V(point), V(interval)));
  }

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

  [[nodiscard]] ERPMETER_LANE Cubic<V> cubic_of(V interval, V squared_step) const {
    return cubic_by([&](Rows<V> rows) { return gather(rows, interval); }, squared_step);
  }

  // pick(rows) takes the interval's row.
  template <class Pick>
  [[nodiscard]] ERPMETER_LANE Cubic<V> cubic_by(Pick pick, V squared_step) const {
    const V start = pick(samples_);
    const V sign(correct_.sign);
    return cubic_from(correct_(start), (pick(samples_.from(1)) - start) * sign,
                      pick(curvatures_) * squared_step, pick(curvatures_.from(1)) * squared_step);
  }

  V slack_;
  Mask<V> unsure_ = no_lanes<V>();
  Correction<V> correct_;
  Rows<V> samples_;
  Rows<V> curvatures_;
  const Bounds& bounds_;
  const double* first_points_;
  const double* offsets_;
  const double* steps_;
  double squared_step_;  // with the trace's sign
  int intervals_;
  Pace pace_;
};

}  // namespace erpmeter::lanes
