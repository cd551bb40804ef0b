// Runs a plan on one tile, whose samples a back end has put in the first rows of scratch memory.
// pause() is called before each sweep along time, for the back end to fetch the next tile.
#pragma once

#include "kernels/lanes/around_peak.hpp"
#include "kernels/lanes/average.hpp"
#include "kernels/lanes/batch.hpp"
#include "kernels/lanes/crossing.hpp"
#include "kernels/lanes/exact_area.hpp"
#include "kernels/lanes/lane.hpp"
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

struct NoPause {
  ERPMETER_LANE void operator()() const {}
};

// Fills in the curvatures and averages: everything that is linear in the samples.
template <class V, class Pause>
ERPMETER_LANE void run_linear_stage(const Plan& plan, Rows<V> tile, Pause pause) {
  const Rows<V> curvatures = tile.from(plan.layout.curvatures);
  if (plan.spline.steps != none) {
    pause();
    solve_spline(plan, tile, curvatures);
  }
  for (int i = 0; i < plan.average_count; ++i) {
    pause();
    tile[plan.layout.averages + i] = average_of(plan, plan.averages[i], tile, curvatures);
  }
}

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
    default:
      return at_peak(slope_to_peak(plan, step, points, peak, peak_time));
  }
}

// Scores a plan's steps in order, keeping what consecutive steps share.
template <class V, class Pause>
class StepScorer {
 public:
  ERPMETER_LANE StepScorer(const Plan& plan, Rows<V> tile, Pause pause)
      : plan_(plan), tile_(tile), points_(tile.from(plan.layout.trace)), pause_(pause) {}

  [[nodiscard]] ERPMETER_LANE V baseline_level(const Step& step) const {
    if (step.baseline == none) return V(0.0);
    const V level = average(step.baseline);
    return plan_.has_counts ? sign_of(level) * floor(abs(level)) : level;
  }

  ERPMETER_LANE Score<V> score(const Step& step) {
    if (step.builds_trace) {
      pause_();
      may_miss_data_ = build_trace(plan_, step.trace, tile_, tile_.from(plan_.layout.curvatures),
                                   baseline_level(step), points_);
    }
    if (step.finds_peak) {
      pause_();
      peak_ = find_peak(points_, step.window, step.peak);
      peak_time_ = lookup(plan_.reals + step.times, peak_.index);
    }
    if (step.integrates) {
      pause_();
      integrate(step);
    }
    if (searches(step.operation)) pause_();
    Score<V> score = measure(step);
    if (step.finish != Finish::nothing) finish(step, score);
    if (may_miss_data_) score.reject_with_landmarks(missing_data(step), Status::missing_data);
    score.value = score.value + V(0.0);  // -0 becomes 0: instruction sets differ on its sign
    return score;
  }

 private:
  ERPMETER_LANE Score<V> measure(const Step& step) {
    switch (step.operation) {
      case Operation::average:
        return if_finite(average(step.average) - baseline_level(step));
      case Operation::slope:
        return if_finite((average(step.second_average) - average(step.average)) /
                         V(step.threshold));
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
        return sampled_area_time(plan_, step, running(step));
      case Operation::sampled_lobe:
        return sampled_lobe(plan_, step, points_);
      case Operation::exact_area:
        return {exact_area(step, running(step))};
      case Operation::exact_area_time:
        return exact_area_time(plan_, step, points_, running(step));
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
    if (may_miss_data_) missing_in_area_ = has_missing_data(points_, step.reads);
    if (step.cut.times == none) {
      integrate_samples(step, points_, running(step));
    } else {
      integrate_curve(plan_, step, points_, running(step));
    }
  }

  [[nodiscard]] ERPMETER_LANE Mask<V> missing_data(const Step& step) const {
    return step.running_area == none ? has_missing_data(points_, step.reads) : missing_in_area_;
  }

  static ERPMETER_LANE bool searches(Operation operation) {
    return operation == Operation::sampled_crossing_time || operation == Operation::crossing_time ||
           operation == Operation::sampled_area_time || operation == Operation::exact_area_time;
  }

  Peak<V> peak_{};
  V peak_time_{};
  Mask<V> missing_in_area_{};
  const Plan& plan_;
  Rows<V> tile_;
  Rows<V> points_;
  Pause pause_;
  bool may_miss_data_ = false;
};

// Scores every step into the results of the waveforms from `first`. store(lane, destination) writes
// a lane as doubles or as bytes.
template <class V, class Pause, class Store>
ERPMETER_LANE void score_tile(const Plan& plan, Rows<V> tile, Pause pause, const Results& results,
                              std::size_t first, Store store) {
  StepScorer<V, Pause> scorer(plan, tile, pause);
  for (int i = 0; i < plan.step_count; ++i) {
    const Step& step = plan.steps[i];
    const Score<V> score = scorer.score(step);
    const std::size_t row = step.output * results.stride;
    store(score.value, results.values + row + first);
    store(score.status, results.statuses + row + first);
    if (results.landmarks == nullptr) continue;
    double* landmarks = results.landmarks + row * landmark_count + first;
    store(scorer.baseline_level(step), landmarks + baseline_level * results.stride);
    store(score.first_time, landmarks + first_time * results.stride);
    store(score.second_time, landmarks + second_time * results.stride);
  }
}

}  // namespace erpmeter::lanes
