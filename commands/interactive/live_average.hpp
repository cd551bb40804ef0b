// The grand average that the live view draws, at one channel.
#pragma once

#include <vector>

#include "engine/data/selected.hpp"
#include "engine/scoring/scorer.hpp"

namespace erpmeter::command {

// One of a person's waveforms.
struct LiveWave {
  ScoredBin bin;
  std::vector<double> samples;
};

// Those of the bins that are not empty.
std::vector<LiveWave> waves_of(const engine::Measurement& measurement, std::size_t column);

// The mean of the `measured` bins, weighted as a localizer's are, or of all if they are only one.
// It leaves out difference waves, as it must not show the effect. `prepared` has all bins.
std::vector<LiveWave> collapsed_wave(const engine::Preparation& prepared, std::size_t column,
                                     const std::vector<ScoredBin>& measured);

// Each person counts equally.
class LiveAverage {
 public:
  // It passes over someone whose times are not the first's.
  void add(const engine::Measurement& measurement, std::size_t column,
           const std::vector<LiveWave>& waves);

  [[nodiscard]] std::size_t people() const { return people_; }
  // The people's measure, but in the mean of their windows if they have their own.
  [[nodiscard]] Plan plan_for(Measure measure) const;
  // There must be people.
  [[nodiscard]] engine::Measurement measure(const Plan& plan,
                                            const engine::Executor& executor) const;

 private:
  struct Total {
    LiveWave sum;
    double people = 0;
  };

  Erpset description_;
  std::vector<Total> totals_;
  std::vector<Window> own_windows_;
  std::size_t people_ = 0;
};

}  // namespace erpmeter::command
