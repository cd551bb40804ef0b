// The fast path on upsampled traces: the usual measures, from bounds on the spline.
#pragma once

#include "kernels/lanes/bounded/area.hpp"
#include "kernels/lanes/bounded/curve.hpp"
#include "kernels/lanes/bounded/peak.hpp"
#include "kernels/lanes/bounded/rows.hpp"
#include "kernels/lanes/linear_stage.hpp"

namespace erpmeter::lanes {

// Scores the steps of one trace in order: first its peaks, then its areas.
template <class V, class Pace>
class BoundedScorer {
 public:
  ERPMETER_LANE BoundedScorer(const Plan& plan, const Step& first, Rows<V> tile, Pace pace)
      : curve_(plan, first, tile, level_of_baseline(plan, first, tile), pace),
        plan_(plan),
        lows_or_links_(tile.from(plan.layout.trace)),
        tops_or_running_(lows_or_links_.from(bounded_part_rows(first.trace))) {}

  // Their scores so far count for nothing.
  [[nodiscard]] ERPMETER_LANE Mask<V> unsure() const { return curve_.unsure(); }

  ERPMETER_LANE Score<V> score(const Step& step) {
    if (step.running_area == none) return score_at_peak(step);
    if (step.cut.times == none) return score_area<BoundedTrapezoids<V, Pace>>(step);
    return score_area<BoundedIntegral<V, Pace>>(step);
  }

 private:
  ERPMETER_LANE Score<V> score_at_peak(const Step& step) {
    if (step.finds_peak) {
      peak_ = find_peak(curve_, step.window, step.peak, lows_or_links_, tops_or_running_);
      peak_time_ = lookup(plan_.reals + step.times, peak_.index);
      curve_.doubt(curve_.are_close(peak_.height, V(0.0)));
    }
    const BoundedSlope<V, Pace> slope{curve_, lows_or_links_};
    Score<V> score{peak_time_};
    if (step.operation == Operation::peak_height) {
      score.value = peak_.height * V(step.trace.sign);
    } else if (step.operation == Operation::sampled_crossing_time) {
      score = time_of(sampled_crossing(plan_, step, slope, peak_, step.fraction));
    } else if (step.operation == Operation::crossing_time) {
      score = time_of(exact_crossing(plan_, step, slope, peak_, step.fraction));
    }
    return judge_by_peak(score, step, peak_, peak_time_);
  }

  template <class Area>
  ERPMETER_LANE Score<V> score_area(const Step& step) {
    const Area area(plan_, step, curve_, tops_or_running_);
    if (step.integrates) area.integrate(lows_or_links_);
    const bool is_latency = step.operation == Operation::sampled_area_time ||
                            step.operation == Operation::exact_area_time;
    return is_latency ? area.time() : Score<V>{area.area()};
  }

  BoundedCurve<V, Pace> curve_;
  Peak<V> peak_{};
  V peak_time_{};
  const Plan& plan_;
  Rows<V> lows_or_links_;
  Rows<V> tops_or_running_;
};

}  // namespace erpmeter::lanes
