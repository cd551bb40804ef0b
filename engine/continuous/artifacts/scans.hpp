// A test for artifacts, in the samples of one kind of epoch.
#pragma once

#include <vector>

#include "engine/continuous/signal/signal.hpp"
#include "engine/data/epoching.hpp"
#include "engine/request/steps.hpp"
#include "engine/transform/filter_design.hpp"

namespace erpmeter::engine {

// In whole samples, as ERPLAB counts them. `most` is the room that there is.
std::size_t window_samples(double width_ms, double rate_hz, std::size_t most);
std::size_t stride_samples(double stride_ms, double rate_hz, std::size_t most);

// It refuses times that the epoch does not have.
class EpochTest {
 public:
  EpochTest(const DetectArtifacts& step, const Epoching& epoching, double rate_hz, Texts& warnings);
  EpochTest(const EpochTest&) = delete;
  EpochTest& operator=(const EpochTest&) = delete;

  // A channel's score is the highest that any of them gives it.
  [[nodiscard]] const std::vector<lanes::ArtifactScan>& scans() const { return scans_; }
  [[nodiscard]] Segment period() const { return period_; }
  [[nodiscard]] std::size_t untested_samples() const;

  // Of a scan's score, in the unit in which it is shown: ms for a flat line, else the threshold's.
  [[nodiscard]] double shown(double score) const { return score * times_ / over_; }
  [[nodiscard]] double limit() const { return limit_; }
  [[nodiscard]] bool fails(double shown_score) const {
    return !(fails_at_limit_ ? shown_score < limit_ : shown_score <= limit_);
  }
  // Within the epoch.
  [[nodiscard]] Segment stretch_of(const lanes::ArtifactScan& scan, double score,
                                   double first) const;

 private:
  void add_scan(lanes::ArtifactScan::Score score, std::size_t width, std::size_t stride = 1);
  void add_blink(double width_ms);
  void add_flat_line(const DetectArtifacts& step);

  double rate_hz_;
  Segment period_;
  DesignedFilter lowpass_;
  lanes::ArtifactScan common_;
  std::vector<std::vector<double>> shapes_;
  std::vector<lanes::ArtifactScan> scans_;
  double limit_;
  bool fails_at_limit_ = false;
  // shown() multiplies by the first, and then divides by the second.
  double times_ = 1;
  double over_ = 1;
};

}  // namespace erpmeter::engine
