// The continuous convention against closed forms. Samples are 10 ms apart unless an axis is given.
#include <algorithm>
#include <numbers>

#include "engine/data/time_axis.hpp"
#include "tests/kernels/harness.hpp"

namespace erpmeter::testing {
namespace {

using enum MeasureKind;

Measure exact(Measure measure) {
  measure.convention = Convention::continuous;
  return measure;
}

ON_EVERY_BACKEND(Continuous);

TEST_P(Continuous, ALineHasItsExactAmplitudeMeanAndArea) {
  const std::vector<double> line{0, 1, 2, 3, 4, 5};  // t / 10
  for (const int interp : {1, 3}) {
    expect_score(score(line, exact({.kind = amplitude, .window = {13}, .interp = interp})), 1.3);
    expect_score(score(line, exact({.window = {13, 38}, .interp = interp})), 2.55);
    expect_score(score(line, exact({.window = {13, 14}, .interp = interp})), 1.35);
    expect_score(score(line, exact({.window = {13, 38},
                                    .baseline = {Baseline::Kind::interval, 1, 22},
                                    .interp = interp})),
                 1.4);
    expect_score(score(line, exact({.kind = area, .window = {13, 38}, .interp = interp})),
                 (38 * 38 - 13 * 13) / 20e3);
    expect_score(score(line, exact({.kind = fractional_area_latency,
                                    .window = {13, 38},
                                    .fraction = 0.3,
                                    .interp = interp})),
                 std::sqrt(0.7 * 13 * 13 + 0.3 * 38 * 38));
  }
}

TEST_P(Continuous, AreasAreSplitAtZeroCrossings) {
  const std::vector<double> samples{-1, 3, -1};  // zero at 2.5 and 17.5 ms
  const auto area_of = [&](Area kind) {
    return score(samples, exact({.kind = area, .window = {0, 20}, .area = kind}));
  };
  expect_score(area_of(Area::positive), 0.0225);
  expect_score(area_of(Area::negative), 0.0025);
  expect_score(area_of(Area::rectified), 0.025);
  expect_score(area_of(Area::integral), 0.02);
  expect_score(score(samples, exact({.kind = lobe_area, .window = {3}})), 0.0225);
  expect_score(score(samples, exact({.kind = lobe_area, .window = {2}, .area = Area::integral})),
               -0.00125);
  expect_score(score(samples, exact({.kind = lobe_area, .window = {2.5}})), nan, Status::no_area);
}

TEST_P(Continuous, AreaLatencyIsTheFirstTimeThatTheFractionIsReached) {
  const auto latency = [](const std::vector<double>& samples, Area kind, double fraction) {
    return score(samples, exact({.kind = fractional_area_latency,
                                 .window = {0, 30},
                                 .area = kind,
                                 .fraction = fraction}));
  };
  expect_score(latency({2, 0, 0, 2}, Area::positive, 0.5), 10);
  expect_score(latency({2, -2, -2, -2}, Area::positive, 1), 5, Status::ok, 1e-6);
  expect_score(latency({-2, -2, 2, 2}, Area::positive, 0), 0);
  // The integral is 4 t - 0.4 t² at first: it passes 7.5 of its final 10, then falls back to 0.
  expect_score(latency({4, -4, 0, 6}, Area::integral, 0.75), 2.5);
  expect_score(latency({-4, 4, 0, -6}, Area::integral, 0.75), 2.5);
}

TEST_P(Continuous, TheCrossingIsExactAndInsideTheWindow) {
  const std::vector<double> samples{0, 2, 10, 6, 1};
  expect_score(score(samples, exact({.kind = fractional_peak_latency, .window = {13, 40}})), 13.75,
               Status::peak_at_edge);
  expect_score(score(samples, exact({.kind = fractional_peak_latency, .window = {14, 40}})), nan,
               Status::no_crossing);
  expect_score(
      score(samples,
            exact({.kind = fractional_peak_latency, .window = {0, 33}, .edge = Edge::offset})),
      32);
  expect_score(
      score(samples, exact({.kind = fractional_peak_latency, .window = {0, 40}, .fraction = 1})),
      20);
  expect_score(score({-3, -1, -3}, exact({.kind = fractional_peak_latency, .window = {0, 20}})),
               nan, Status::no_crossing);
}

TEST_P(Continuous, TheSplineOfACubicIsThatCubicEvenOnUnevenTimes) {
  const TimeAxis axis{{0, 4, 7, 12, 16, 19}, 250, 0};
  const auto cubic = [](double t) { return 1 + t * (2 + t * (-0.3 + 0.01 * t)); };
  std::vector<double> samples;
  std::ranges::transform(axis.times_ms, std::back_inserter(samples), cubic);
  const Baseline none{Baseline::Kind::none};
  for (const double time : {1.0, 5.5, 13.0, 18.25}) {
    expect_score(
        score(samples, exact({.kind = amplitude, .window = {time}, .baseline = none, .interp = 4}),
              axis),
        cubic(time));
  }
  expect_score(
      score(samples,
            exact({.kind = peak_amplitude, .window = {0, 12}, .baseline = none, .interp = 12}),
            axis),
      cubic(4.25));
}

TEST_P(Continuous, AFlatLineHasNoAreaAfterItsBaseline) {
  const Baseline early{Baseline::Kind::interval, 1, 17};
  expect_score(score(std::vector(8, 0.1), exact({.kind = fractional_area_latency,
                                                 .window = {20, 60},
                                                 .baseline = early,
                                                 .interp = 3})),
               nan, Status::no_area);
}

TEST_P(Continuous, AGaussianKeepsItsCentreWhereErplabDrifts) {
  const TimeAxis axis = engine::regular_axis(-50, 250, 250);
  std::vector<double> samples;
  for (const double time : axis.times_ms)
    samples.push_back(std::exp(-std::pow((time - 500) / 60, 2) / 2));
  for (const auto& [interp, erplab_ms] : {std::pair(1, 500.0), {4, 502.0}, {10, 502.4}}) {
    const Measure latency{.kind = fractional_area_latency, .window = {300, 700}, .interp = interp};
    expect_score(score(samples, latency, axis), erplab_ms, Status::ok, 1e-9);
    expect_score(score(samples, exact(latency), axis), 500, Status::ok, 1e-9);
  }
  expect_score(score(samples,
                     exact({.kind = fractional_peak_latency,
                            .window = {300, 700},
                            .neighborhood = 3,
                            .interp = 20}),
                     axis),
               500 - 60 * std::sqrt(2 * std::numbers::ln2), Status::ok, 1e-4);
  expect_score(score(samples, exact({.kind = area, .window = {200, 796}, .interp = 10}), axis),
               0.06 * std::sqrt(2 * std::numbers::pi), Status::ok, 1e-6);
}

}  // namespace
}  // namespace erpmeter::testing
