// The public API, used as a program would use it.
#include <gtest/gtest.h>

#include <bit>

#include "erpmeter/erpmeter.hpp"
#include "tests/random_cases.hpp"
#include "tests/refusals.hpp"

namespace erpmeter::testing {
namespace {

bool same_bits(const Scores& a, const Scores& b) {
  return a.statuses == b.statuses && std::ranges::equal(a.values, b.values, [](double x, double y) {
           return std::bit_cast<std::uint64_t>(x) == std::bit_cast<std::uint64_t>(y);
         });
}

TEST(Measure, EveryBackendAndThreadCountGivesTheSameBits) {
  for (int seed = 0; seed < 16; ++seed) {
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const std::vector<Measure> measures = random.measures(axis);
    const std::vector<double> data = random.waveforms(2048 + seed, axis.times_ms.size());
    const Scores expected = measure(data, axis, measures, {.backend = "scalar", .threads = 1});
    for (const std::string& backend : describe_machine().backends) {
      for (const int threads : {1, 2, 5}) {
        EXPECT_TRUE(same_bits(
            measure(data, axis, measures, {.backend = backend, .threads = threads}), expected))
            << "seed " << seed << ", " << backend << ", " << threads << " threads";
      }
    }
  }
}

// Times in ms as a program makes them from seconds, with rounding errors.
std::vector<double> times_from_seconds(int first_sample, int samples, double rate_hz) {
  std::vector<double> times_ms(samples);
  for (int i = 0; i < samples; ++i)
    times_ms[i] = (first_sample / rate_hz + i * (1 / rate_hz)) * 1000;
  return times_ms;
}

std::vector<double> ramp(std::size_t samples) {
  std::vector<double> values(samples);
  for (std::size_t i = 0; i < samples; ++i) values[i] = static_cast<double>(i);
  return values;
}

double amplitude_at(double time_ms, const std::vector<double>& samples, const TimeAxis& axis,
                    Convention convention) {
  const Measure amplitude{.kind = MeasureKind::amplitude,
                          .window = {time_ms},
                          .baseline = {Baseline::Kind::none},
                          .convention = convention};
  return measure(samples, axis, {&amplitude, 1}).values[0];
}

TEST(TimeAxis, EverySamplesOwnTimeFindsThatSample) {
  const std::vector<double> times_ms = times_from_seconds(-350, 700, 100);
  const TimeAxis axis = TimeAxis::from_times(times_ms);
  const std::vector<double> samples = ramp(times_ms.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    ASSERT_EQ(amplitude_at(times_ms[i], samples, axis, Convention::erplab), samples[i]);
    ASSERT_EQ(amplitude_at(times_ms[i], samples, axis, Convention::continuous), samples[i]);
  }
}

TEST(TimeAxis, TimesFromSecondsBreakTiesAsTimesInMillisecondsDo) {
  const TimeAxis axis = TimeAxis::from_times(times_from_seconds(-50, 250, 250));
  EXPECT_EQ(axis.rate_hz, 250);
  const std::vector<double> samples = ramp(250);
  for (int i = 0; i < 249; ++i)
    ASSERT_EQ(amplitude_at(-198 + 4 * i, samples, axis, Convention::erplab), i);
}

TEST(TimeAxis, UnevenTimesAreRefused) {
  EXPECT_TRUE(throws<DataError>("sample 3 is 9 ms, not 8", [] {
    TimeAxis::from_times(std::vector<double>{0, 4, 9, 12});
  }));
  EXPECT_TRUE(throws<DataError>("increase", [] {
    TimeAxis::from_times(std::vector<double>{8, 4, 0});
  }));
}

TEST(Measure, BadRequestsThrow) {
  const TimeAxis axis = TimeAxis::from_times(std::vector<double>{0, 4, 8});
  const std::vector<Measure> mean{{.window = {0, 8}}};
  const std::vector<Measure> reversed{{.window = {8, 0}}};
  const std::vector<double> gappy{0, std::nan(""), 0};
  EXPECT_TRUE(throws<DataError>("not whole waveforms of 3", [&] { measure(ramp(4), axis, mean); }));
  EXPECT_TRUE(throws<UsageError>("reversed", [&] { measure(ramp(3), axis, reversed); }));
  EXPECT_TRUE(
      throws<DataError>("missing-data", [&] { measure(gappy, axis, mean, {.strict = true}); }));
  EXPECT_EQ(measure(std::vector<double>{}, axis, mean).waveforms, 0U);
}

}  // namespace
}  // namespace erpmeter::testing
