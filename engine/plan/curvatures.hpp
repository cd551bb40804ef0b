// The spline that the kernels upsample with, for one waveform at a time.
#pragma once

#include <span>
#include <vector>

#include "engine/plan/spline_tables.hpp"
#include "kernels/lanes/linear_stage.hpp"

namespace erpmeter::engine {

class CurvatureSolver {
 public:
  explicit CurvatureSolver(const TimeAxis& axis) : rows_(2 * axis.times_ms.size()) {
    plan_.samples = static_cast<int>(axis.times_ms.size());
    plan_.upsamples = true;
    plan_.layout.curvatures = plan_.samples;
    plan_.spline = tabulate_spline({0, plan_.samples - 1}, axis, plan_);
  }

  // One sixth of the second derivative at each sample, valid until the next call.
  std::span<const double> solve(std::span<const double> waveform) {
    lanes::run_linear_stage<double>(plan_.view(),
                                    lanes::SingleEpoch<const double*>{waveform.data()},
                                    {rows_.data()}, lanes::NoPace());
    return std::span(rows_).subspan(plan_.layout.curvatures);
  }

 private:
  CompiledPlan plan_;
  std::vector<double> rows_;
};

}  // namespace erpmeter::engine
