// The spline that the kernels upsample with, for one waveform at a time.
#pragma once

#include <span>
#include <vector>

#include "engine/plan/tables.hpp"
#include "kernels/lanes/spline.hpp"

namespace erpmeter::engine {

class CurvatureSolver {
 public:
  explicit CurvatureSolver(const TimeAxis& axis) : curvatures_(axis.times_ms.size()) {
    plan_.samples = static_cast<int>(curvatures_.size());
    plan_.spline = tabulate_spline(axis, plan_);
  }

  // One sixth of the second derivative at each sample, valid until the next call.
  std::span<const double> solve(std::span<const double> waveform) {
    samples_.assign(waveform.begin(), waveform.end());
    lanes::solve_spline<double>(plan_.view(), {samples_.data()}, {curvatures_.data()});
    return curvatures_;
  }

 private:
  CompiledPlan plan_;
  std::vector<double> samples_;
  std::vector<double> curvatures_;
};

}  // namespace erpmeter::engine
