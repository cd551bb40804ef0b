// ERPLAB's rules on waveforms small enough to work out on paper. Samples are 10 ms apart.
#include "tests/kernels/harness.hpp"

namespace erpmeter::testing {
namespace {

using enum MeasureKind;

ON_EVERY_BACKEND(ErplabRules);

TEST_P(ErplabRules, ATimeHalfwayBetweenSamplesTakesTheEarlier) {
  expect_score(score({1, 2, 3}, {.kind = amplitude, .window = {15}}), 2);
  expect_score(score({1, 2, 3}, {.kind = amplitude, .window = {15.001}}), 3);
}

TEST_P(ErplabRules, OffsetOfANegativePeakMirrorsThatOfAPositiveOne) {
  Measure offset{
      .kind = fractional_peak_latency, .window = {0, 50}, .fraction = 0.05, .edge = Edge::offset};
  expect_score(score({0, 4, 10, 4, -1, -2}, offset), 40);
  offset.polarity = Polarity::negative;
  expect_score(score({0, -4, -10, -4, 1, 2}, offset), 40);
}

TEST_P(ErplabRules, AnOnsetBeforeTheWindowCountsOnlyForAPositivePeak) {
  Measure onset{.kind = fractional_peak_latency, .window = {40, 60}, .neighborhood = 3};
  expect_score(score({0, 1, 4, 6, 8, 10, 7, 3, 1, 0}, onset), 20);
  onset.polarity = Polarity::negative;
  expect_score(score({0, -1, -4, -6, -8, -10, -7, -3, -1, 0}, onset), nan, Status::no_crossing);
}

TEST_P(ErplabRules, ASampleExactlyAtTheFractionIsNoCrossing) {
  expect_score(score({0, 5, 10, 0}, {.kind = fractional_peak_latency, .window = {0, 30}}), nan,
               Status::no_crossing);
}

TEST_P(ErplabRules, FractionZeroIsTheStartOfTheNeighborhood) {
  expect_score(
      score(
          {1, 1, 2, 9, 2, 1},
          {.kind = fractional_peak_latency, .window = {20, 40}, .neighborhood = 1, .fraction = 0}),
      10);
}

TEST_P(ErplabRules, APositivePeakBelowZeroIsFlagged) {
  expect_score(score({-5, -4, -2, -4, -5}, {.kind = peak_amplitude, .window = {0, 40}}), -2,
               Status::opposite_sign);
}

TEST_P(ErplabRules, ARampHasNoLocalPeak) {
  const std::vector<double> ramp{0, 1, 2, 3, 4};
  Measure peak{.kind = peak_amplitude, .window = {10, 30}};
  expect_score(score(ramp, peak), 3, Status::peak_at_edge);
  peak.neighborhood = 1;
  expect_score(score(ramp, peak), nan, Status::no_local_peak);
  peak.if_no_peak = IfNoPeak::absolute;
  expect_score(score(ramp, peak), 3, Status::no_local_peak);
}

TEST_P(ErplabRules, ABumpBeatsAHigherWindowEdge) {
  expect_score(
      score({0, 1, 3, 2, 5, 9}, {.kind = peak_latency, .window = {10, 40}, .neighborhood = 1}), 20);
}

TEST_P(ErplabRules, AHigherTurningPointCanFailItsNeighborhood) {
  expect_score(score({0, 0, 3, 0, 0, 5, 4, 9, 12},
                     {.kind = peak_latency, .window = {20, 60}, .neighborhood = 2}),
               20);
}

TEST_P(ErplabRules, EqualPeaksGiveTheirMedianOnlyIfAllAreEqual) {
  Measure peak{.kind = peak_latency, .window = {10, 130}, .neighborhood = 1};
  std::vector<double> samples{0, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5, 0, 0};
  expect_score(score(samples, peak), 70);
  samples[3] = 5;
  expect_score(score(samples, peak), 30);
  samples[3] = 4;
  expect_score(score(samples, peak), 10);
  peak.convention = Convention::continuous;
  samples[3] = 0;
  expect_score(score(samples, peak), 10);
}

TEST_P(ErplabRules, AreasAreRoundedToFloat32) {
  const Result result = score({0.1, 0.1, 0.1}, {.kind = area, .window = {0, 20}});
  EXPECT_EQ(result.value, double{0.002F});
  EXPECT_NE(result.value, 0.002);
}

TEST_P(ErplabRules, ALobeReachesTheFirstSampleOfAnotherSign) {
  const std::vector<double> samples{9, -2, 4, 4, 0, 9};
  expect_score(score(samples, {.kind = lobe_area, .window = {20}}), 0.09F);
  expect_score(score(samples, {.kind = lobe_area, .window = {20}, .area = Area::negative}), 0.01F);
  expect_score(score({0, 3, 0}, {.kind = lobe_area, .window = {0, 20}}), nan, Status::no_area);
}

TEST_P(ErplabRules, NoAreaHasNoLatency) {
  expect_score(score({-1, -2, -1},
                     {.kind = fractional_area_latency, .window = {0, 20}, .area = Area::positive}),
               nan, Status::no_area);
}

TEST_P(ErplabRules, MissingDataVoidsOnlyTheScoresThatReadIt) {
  for (const double missing : {nan, lanes::infinity, -lanes::infinity}) {
    const std::vector<double> samples{missing, -1, 1, 3, 1, -1, 0};
    expect_score(score(samples, {.window = {20, 40}}), 5.0 / 3);
    expect_score(score(samples, {.kind = lobe_area, .window = {30}}), 0.06F);
    expect_score(score(samples, {.kind = peak_latency, .window = {20, 40}, .neighborhood = 1}), 30);
    for (const Measure& measure : std::initializer_list<Measure>{
             {.window = {0, 40}},
             {.window = {20, 40}, .baseline = {Baseline::Kind::interval, 0, 10}},
             {.window = {20, 40}, .interp = 2},
             {.kind = peak_latency, .window = {20, 40}, .neighborhood = 2},
             {.kind = area, .window = {0, 40}, .area = Area::positive},
             {.kind = fractional_area_latency, .window = {50, 60}, .interp = 2},
             {.kind = lobe_area, .window = {10}}}) {
      expect_score(score(samples, measure), nan, Status::missing_data);
    }
  }
}

}  // namespace
}  // namespace erpmeter::testing
