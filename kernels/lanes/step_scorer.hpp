// Scores steps on their traces: every measure, on any waveform.
#pragma once

#include "kernels/lanes/around_peak.hpp"
#include "kernels/lanes/crossing.hpp"
#include "kernels/lanes/exact_area.hpp"
#include "kernels/lanes/floor.hpp"
#include "kernels/lanes/fused.hpp"
#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/linear_stage.hpp"
#include "kernels/lanes/lobe.hpp"
#include "kernels/lanes/moments.hpp"
#include "kernels/lanes/peak.hpp"
#include "kernels/lanes/plan.hpp"
#include "kernels/lanes/runs.hpp"
#include "kernels/lanes/sampled_area.hpp"
#include "kernels/lanes/score.hpp"
#include "kernels/lanes/spline.hpp"
#include "kernels/lanes/summed_area.hpp"
#include "kernels/lanes/trace.hpp"

namespace erpmeter::lanes {

// The measures that ERPLAB lacks.
template <class V>
ERPMETER_RARELY Score<V> measure_shape(const Plan& plan, const Step& step, Rows<V> points,
                                       Peak<V> peak, V peak_time) {
  const auto at_peak = [&](const Score<V>& score) {
    return judge_by_peak(score, step, peak, peak_time);
  };
  switch (step.operation) {
    case Operation::summed_area:
      return {summed_area(step, points)};
    case Operation::summed_area_time:
      return summed_area_time(plan, step, points);
    case Operation::root_mean_square:
      return root_mean_square(step, points);
    case Operation::centroid_time:
      return centroid_time(plan, step, points);
    case Operation::peak_to_peak:
      return peak_to_peak(plan, step, points);
    case Operation::peak_to_next_peak:
      return at_peak(peak_to_next_peak(plan, step, points, peak));
    case Operation::crossing_height:
      return at_peak(crossing_height(plan, step, points, peak));
    case Operation::sustained_onset:
      return sustained_onset(plan, step, points);
    case Operation::onset_beyond_noise:
      return onset_beyond_noise(plan, step, points);
    case Operation::extrapolated_onset:
      return extrapolated_onset(plan, step, points, peak, peak_time);
    case Operation::mean_around_peak:
      return at_peak(mean_around_peak(plan, step, points, peak));
    case Operation::floor_area:
    case Operation::floor_area_time:
    case Operation::floor_crossing_time:
    case Operation::floor_width:
      return measure_above_floor(plan, step, points, peak, peak_time);
    case Operation::threshold_onset:
      return threshold_onset(plan, step, points);
    default:
      return at_peak(slope_to_peak(plan, step, points, peak, peak_time));
  }
}

// Scores the steps of one trace in order, keeping what consecutive steps share.
template <class V, class Pace>
class StepScorer {
 public:
  // A trace that is not upsampled is there already, and its sweep has said `may_miss_data`.
  ERPMETER_LANE StepScorer(const Plan& plan, Rows<V> tile, bool may_miss_data, Pace pace)
      : plan_(plan),
        tile_(tile),
        points_(tile.from(plan.layout.trace)),
        pace_(pace),
        may_miss_data_(may_miss_data) {}

  ERPMETER_LANE Score<V> score(const Step& step) {
    handed_over_ = no_lanes<V>();
    if (step.builds_trace) build_trace(step);
    if (step.finds_peak) find_peak_of(step);
    if (step.integrates) integrate(step);
    Score<V> score = measure(step);
    if (step.finish != Finish::nothing) finish(step, score);
    if (may_miss_data_) score.reject_with_landmarks(missing_data(step), Status::missing_data);
    return score;
  }

  // The lanes for which the latest step needed the general code.
  [[nodiscard]] ERPMETER_LANE Mask<V> handed_over() const { return handed_over_; }

 private:
  ERPMETER_LANE void build_trace(const Step& step) {
    fused_area_step_ = step.fusion.area_step;
    if (step.trace.offsets == none) return;
    evaluate_spline(plan_, step.trace, tile_, tile_.from(plan_.layout.curvatures),
                    level_of_baseline(plan_, step, tile_), points_, pace_);
    may_miss_data_ = any(!is_finite(points_[0]));
  }

  // The result of an attempt, unless general() must be asked.
  template <class Result, class General>
  ERPMETER_LANE Result unless_unsure(const Attempt<V, Result>& attempt, General general) {
    handed_over_ = attempt.is_unsure;
    return any(attempt.is_unsure) ? general() : attempt.result;
  }

  ERPMETER_LANE void find_peak_of(const Step& step) {
    const auto general = [&] { return find_peak(points_, step.window, step.peak); };
    if (step.attempts_peak) {
      peak_ = unless_unsure(attempt_peak(points_, step, pace_), general);
    } else {
      handed_over_ = !no_lanes<V>();
      peak_ = general();
    }
    peak_time_ = lookup(plan_.reals + step.times, peak_.index);
  }

  ERPMETER_LANE Score<V> time_of_area(const Step& step) {
    const auto general = [&] { return sampled_area_time(plan_, step, running(step)); };
    // Among upsampled points, bisecting is faster than counting.
    if (step.times_by_count != none && step.trace.offsets == none)
      return unless_unsure(counted_area_time(plan_, step, running(step), pace_), general);
    handed_over_ = !no_lanes<V>();
    return general();
  }

  ERPMETER_LANE Score<V> measure(const Step& step) {
    switch (step.operation) {
      case Operation::average:
        return if_finite(average(step.average) - level_of_baseline(plan_, step, tile_));
      case Operation::slope:
        return if_finite((average(step.second_average) - average(step.average)) / V(step.span_s));
      case Operation::peak_height:
        return at_peak({peak_.height * V(step.trace.sign)}, step);
      case Operation::peak_time:
        return at_peak({peak_time_}, step);
      case Operation::sampled_crossing_time:
        return at_peak(time_of(sampled_crossing(plan_, step, points_, peak_, step.fraction)), step);
      case Operation::crossing_time:
        return at_peak(time_of(find_crossing(plan_, step, points_, peak_, step.fraction)), step);
      case Operation::sampled_area:
        return {sampled_area(step, running(step))};
      case Operation::sampled_area_time:
        return time_of_area(step);
      case Operation::sampled_lobe:
        return sampled_lobe(plan_, step, points_);
      case Operation::exact_area:
        return {exact_area(step, running(step))};
      case Operation::exact_area_time:
        return exact_area_time(plan_, step, points_, running(step), pace_);
      case Operation::exact_lobe:
        return exact_lobe(plan_, step, points_);
      default:
        return measure_shape(plan_, step, points_, peak_, peak_time_);
    }
  }

  ERPMETER_LANE void finish(const Step& step, Score<V>& score) const {
    if (step.finish == Finish::whole_ms) {
      constexpr double rounding_ms = 1e-10;
      score.value = rounded_down(score.value + V(rounding_ms));
      return;
    }
    V area =
        step.running_area == none ? summed_area(step, points_) : exact_area(step, running(step));
    if (step.operation == Operation::sampled_area_time) area = sampled_area(step, running(step));
    score = {area * V(step.fraction), V(0.0), score.value};
  }

  [[nodiscard]] ERPMETER_LANE V average(int index) const {
    return tile_[plan_.layout.averages + index];
  }

  static ERPMETER_LANE Score<V> if_finite(V value) {
    Score<V> score{value};
    score.reject(!is_finite(score.value), Status::missing_data);
    return score;
  }

  [[nodiscard]] ERPMETER_LANE Score<V> at_peak(const Score<V>& score, const Step& step) const {
    return judge_by_peak(score, step, peak_, peak_time_);
  }

  [[nodiscard]] ERPMETER_LANE Rows<V> running(const Step& step) const {
    return points_.from(step.running_area);
  }

  // The running area may take the trace's place, so missing data is noted first.
  ERPMETER_LANE void integrate(const Step& step) {
    if (may_miss_data_ && step.running_area == 0)
      missing_in_area_ = has_missing_data(points_, step.reads);
    if (&step - plan_.steps == fused_area_step_) return;
    if (step.cut.times == none) {
      sweep_alone(points_, RunningTrapezoids<V>(step, points_, running(step)), pace_);
    } else {
      sweep_alone(points_, RunningIntegral<V>(plan_, step, points_, running(step)), pace_);
    }
  }

  [[nodiscard]] ERPMETER_LANE Mask<V> missing_data(const Step& step) const {
    return step.running_area == 0 ? missing_in_area_ : has_missing_data(points_, step.reads);
  }

  Peak<V> peak_{};
  V peak_time_{};
  Mask<V> missing_in_area_{};
  Mask<V> handed_over_{};
  const Plan& plan_;
  Rows<V> tile_;
  Rows<V> points_;
  Pace pace_;
  int fused_area_step_ = none;
  bool may_miss_data_;
};

}  // namespace erpmeter::lanes
