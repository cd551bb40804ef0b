// The points on which a measure works: the samples, or the finer points of their spline.
#pragma once

#include <vector>

#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::engine {

class Grid {
 public:
  Grid(const TimeAxis& axis, int interp, Convention convention);

  [[nodiscard]] int size() const { return static_cast<int>(times_ms_.size()); }
  [[nodiscard]] double time_ms(int point) const { return times_ms_[point]; }
  [[nodiscard]] double rate_hz() const { return rate_hz_; }
  [[nodiscard]] double point_ms() const { return point_ms_; }
  [[nodiscard]] bool is_upsampled() const { return !intervals_.empty(); }

  // Of an upsampled point: the sample before it, and how far it is toward the next, 0 to 1.
  [[nodiscard]] int interval(int point) const { return intervals_[point]; }
  [[nodiscard]] double offset(int point) const { return offsets_[point]; }

  // A tie takes the earlier point.
  [[nodiscard]] int nearest(double time_ms) const;
  // It is -1 before the first point, and size() or more from one step after the last.
  [[nodiscard]] int at_or_before(double time_ms) const;
  // These two take times within the epoch.
  [[nodiscard]] lanes::Range points_around(double start_ms, double end_ms) const;
  [[nodiscard]] lanes::Range points_within(double start_ms, double end_ms) const;

 private:
  void spread_over_epoch(const std::vector<double>& sample_times, int count);
  void subdivide_intervals(const std::vector<double>& sample_times, int parts);

  std::vector<double> times_ms_;
  std::vector<int> intervals_;
  std::vector<double> offsets_;
  double rate_hz_;
  double point_ms_;
  double slack_ms_;  // less than this is rounding
};

}  // namespace erpmeter::engine
