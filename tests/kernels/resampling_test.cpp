// The fused kernels against measuring averages that were built first.
#include "kernels/lanes/evaluate.hpp"
#include "tests/kernels/harness.hpp"
#include "tests/random_cases.hpp"

namespace erpmeter::testing {
namespace {

ON_EVERY_BACKEND(Resampling);

TEST_P(Resampling, LeavingOutEqualsMeasuringTheDifferenceFromTheTotal) {
  for (int seed = 0; seed < 100; ++seed) {
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const engine::CompiledPlan plan = engine::compile(random.measures(axis), axis);
    const std::size_t samples = axis.times_ms.size();
    const std::size_t channels = random.between(1, 7);
    const std::vector<int> pools{1, 0, 0, 1, 1};
    const std::vector<double> scales{0.5, 1.0 / 3};
    const std::vector<double> data = random.waveforms(pools.size() * channels, samples);
    const std::vector<double> totals = random.waveforms(scales.size() * channels, samples);

    const std::size_t block = channels * samples;
    std::vector<double> averages(data.size());
    for (std::size_t i = 0; i < data.size(); ++i) {
      averages[i] =
          (totals[pools[i / block] * block + i % block] - data[i]) * scales[pools[i / block]];
    }
    const lanes::Waveforms waveforms = view_of<double>(data, samples);
    KernelOutput fused(plan.steps.size(), waveforms.count);
    GetParam()->jackknife(
        plan.view(), waveforms, {channels, pools.data(), totals.data(), scales.data()}, 0,
        waveforms.count, fused.results(), poisoned_scratch(plan.layout.rows, *GetParam()).data());
    expect_identical(fused, run_kernel<double>(*GetParam(), plan, averages));
  }
}

// Weights that pick one input make the product exact, so the scores must be that input's own.
TEST_P(Resampling, FeaturesHoldAllThatTheMeasuresRead) {
  constexpr int inputs = 16;
  const int width = GetParam()->width;
  for (int seed = 0; seed < 100; ++seed) {
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const engine::CompiledPlan plan = engine::compile(random.measures(axis), axis);
    const std::vector<double> data = random.smooth_waveforms(inputs, plan.samples);

    const std::size_t padded = lanes::padded_feature_count(plan.view());
    std::vector<double> features(inputs * padded);
    std::vector<double> rows(plan.layout.rows);
    Buffer<double> weights(std::size_t{inputs} * inputs, 0);
    for (std::size_t input = 0; input < inputs; ++input) {
      lanes::extract_features(plan.view(), data.data() + input * plan.samples, {rows.data()},
                              features.data() + input * padded);
      weights[(input / width * inputs + input) * width + input % width] = 1;
    }
    const std::vector<double> offsets(padded);
    const lanes::Mixture mixture{1, inputs,        static_cast<int>(padded), features.data(),
                                 1, offsets.data()};
    KernelOutput fused(plan.steps.size(), inputs);
    GetParam()->resample(
        plan.view(), mixture, weights.data(), inputs / width, fused.results(),
        poisoned_scratch(plan.layout.rows + mixture.padded_features, *GetParam()).data());
    expect_identical(fused, run_kernel<double>(*GetParam(), plan, data));
  }
}

}  // namespace
}  // namespace erpmeter::testing
