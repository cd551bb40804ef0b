// Properties that hold for any plan and any data.
#include <cstdlib>

#include "tests/kernels/harness.hpp"
#include "tests/random_cases.hpp"

namespace erpmeter::testing {
namespace {

const cpu::Kernels& scalar() { return *cpu::supported_kernels().front(); }

ON_EVERY_BACKEND(Agreement);

TEST_P(Agreement, MatchesScalarBitForBitAtEveryTileRemainder) {
  const int width = GetParam()->width;
  for (int seed = 0; seed < 640; ++seed) {
    SCOPED_TRACE(seed);
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const engine::CompiledPlan plan = engine::compile(random.measures(axis), axis);
    const std::vector<double> data =
        random.waveforms(width * (1 + seed % 3) - seed % width, axis.times_ms.size());
    expect_identical(run_kernel<double>(*GetParam(), plan, data),
                     run_kernel<double>(scalar(), plan, data));
    if (HasFailure()) return;
  }
}

TEST_P(Agreement, FloatsAreWidenedOnLoad) {
  for (int seed = 0; seed < 100; ++seed) {
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const engine::CompiledPlan plan = engine::compile(random.measures(axis), axis);
    const std::vector<double> data = random.waveforms(19, axis.times_ms.size());
    const std::vector<float> floats(data.begin(), data.end());
    const std::vector<double> widened(floats.begin(), floats.end());
    expect_identical(run_kernel<float>(*GetParam(), plan, floats),
                     run_kernel<double>(scalar(), plan, widened));
  }
}

// The spline is solved over what the whole plan needs, so its last bits may differ.
TEST_P(Agreement, AMeasureIsTheSameAloneAndInAPlan) {
  constexpr std::size_t waveforms = 21;
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const std::vector<Measure> measures = random.measures(axis);
    const bool is_smooth = seed % 2 == 0;
    const std::vector<double> data = is_smooth
                                         ? random.smooth_waveforms(waveforms, axis.times_ms.size())
                                         : random.waveforms(waveforms, axis.times_ms.size());
    const KernelOutput together =
        run_kernel<double>(*GetParam(), engine::compile(measures, axis), data);
    for (std::size_t m = 0; m < measures.size(); ++m) {
      const KernelOutput alone =
          run_kernel<double>(*GetParam(), engine::compile({&measures[m], 1}, axis), data);
      const auto values = std::span(together.values).subspan(m * waveforms, waveforms);
      if (measures[m].interp == 1) {
        ASSERT_TRUE(same_bits(alone.values, values));
      } else if (is_smooth) {
        for (std::size_t i = 0; i < waveforms; ++i) {
          if (std::isnan(values[i])) continue;
          ASSERT_NEAR(alone.values[i], values[i], 1e-9 * (1 + std::abs(values[i])));
        }
      } else {
        continue;
      }
      ASSERT_TRUE(std::ranges::equal(
          alone.statuses, std::span(together.statuses).subspan(m * waveforms, waveforms)));
    }
  }
}

TEST(Dispatch, OffersWhatTheEmulatedCpuHas) {
  const char* expected = std::getenv("EXPECTED_BACKENDS");
  if (expected == nullptr) GTEST_SKIP() << "the CPU is not known beforehand";
  std::string names;
  for (const cpu::Kernels* kernels : cpu::supported_kernels())
    names += std::string(names.empty() ? "" : ",") + kernels->name;
  EXPECT_EQ(names, expected);
}

}  // namespace
}  // namespace erpmeter::testing
