// ERPLAB's Butterworth and FIR designs.
#pragma once

#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "erpmeter/transform.hpp"
#include "kernels/lanes/filter.hpp"

namespace erpmeter::engine {

// Owns the arrays that a lanes::Filter points to.
struct DesignedFilter {
  std::vector<lanes::Section> sections{};
  std::vector<double> taps{};
  int order = 0;  // of one pass
  bool is_highpass = false;

  [[nodiscard]] lanes::Filter view() const;
};

// To be applied one after another. Refuses a filter that does not fit the axis.
std::vector<DesignedFilter> design_filters(const Transform& transform, const TimeAxis& axis,
                                           std::vector<std::string>& warnings);

}  // namespace erpmeter::engine
