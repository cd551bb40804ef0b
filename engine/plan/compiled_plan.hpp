// Measures compiled for one time axis.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/plan/placement.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::engine {

// Owns the arrays that a lanes::Plan points to.
struct CompiledPlan {
  int samples = 0;
  bool has_counts = false;  // set it to measure whole counts
  bool upsamples = false;
  lanes::Layout layout;
  lanes::Spline spline;
  std::vector<lanes::Range> loads;
  std::vector<lanes::Average> averages;
  std::vector<lanes::Step> steps;
  int feature_count = 0;
  lanes::Range row_features;
  int feature_rows = lanes::none;
  std::vector<double> reals;
  std::vector<int> indices;

  std::vector<Placement> placements;  // of each measure, in the order given
  std::vector<std::string> warnings;

  // Both return the new table's offset.
  int add_table(std::span<const double> table);
  int add_table(std::span<const int> table);

  [[nodiscard]] lanes::Plan view() const;
};

// Tests and benchmarks compare the fast paths with the general code alone.
enum class Paths : std::uint8_t { fast, general };

CompiledPlan compile(std::span<const Measure> measures, const TimeAxis& axis,
                     Paths paths = Paths::fast);

// What a run with these measures should say once, whatever the data.
std::vector<std::string> caveats_of(std::span<const Measure> measures);

}  // namespace erpmeter::engine
