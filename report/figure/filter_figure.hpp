// What a filter does to each frequency, and to an impulse.
#pragma once

#include "engine/transform/filter_response.hpp"
#include "report/figure/panel.hpp"

namespace erpmeter::report {

struct FilterResponse {
  Transform transform;
  double rate_hz;
  std::vector<engine::FilterStage> stages;
  std::vector<double> impulse;  // which is at its middle
};

struct FilterChoices {
  ScaleChoice frequency{};
  ScaleChoice time{};
};

Drawing filter_figure(const FilterResponse& response, const FilterChoices& choices,
                      const Look& look);

}  // namespace erpmeter::report
