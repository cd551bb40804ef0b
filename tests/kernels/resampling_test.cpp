// The fused kernels against measuring averages that were built first.
#include "base/moments.hpp"
#include "engine/data/time_axis.hpp"
#include "kernels/cpu/weight_coder.hpp"
#include "kernels/lanes/evaluate.hpp"
#include "tests/kernels/harness.hpp"
#include "tests/random_cases.hpp"

namespace erpmeter::testing {
namespace {

ON_EVERY_BACKEND(Resampling);

// The scores of the draws' weighted sums of `features`, each times `factor`.
KernelOutput run_draws(const cpu::Kernels& kernels, const engine::CompiledPlan& plan, int inputs,
                       const std::vector<double>& features, const cpu::CodedWeights& weights,
                       double factor = 1) {
  const int padded = lanes::padded_feature_count(plan.view());
  const std::vector<double> offsets(padded);
  const lanes::Mixture mixture{1, inputs, padded, features.data(), 1, offsets.data(), factor};
  const std::size_t rows =
      cpu::resampling_rows(plan.view(), mixture, weights.draws / kernels.width);
  KernelOutput output(plan.steps.size(), weights.draws);
  kernels.resample(plan.view(), mixture, weights, output.results(),
                   poisoned_scratch(rows, kernels).data());
  return output;
}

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
    GetParam()->jackknife(plan.view(), waveforms,
                          {channels, pools.data(), totals.data(), scales.data()}, 0,
                          waveforms.count, fused.results(),
                          poisoned_scratch(cpu::jackknife_rows(plan.view()), *GetParam()).data());
    expect_identical(fused, run_kernel<double>(*GetParam(), plan, averages));
  }
}

// More people than one chunk of tables takes, and draws that do not fill a word of bits.
TEST_P(Resampling, PointsHaveTheTOfTheFlippedWaves) {
  constexpr int people = 45;
  constexpr int samples = 16;
  constexpr int draws = 80;
  RandomCases random(1);
  const std::vector<double> waves = random.smooth_waveforms(people, samples);
  std::vector<double> squares(samples);
  for (int i = 0; i < people * samples; ++i) squares[i % samples] += waves[i] * waves[i];
  std::vector<double> features(waves.size());
  for (int i = 0; i < people * samples; ++i)
    features[i] = waves[i] / std::sqrt(people * squares[i % samples]);

  cpu::WeightCoder coder(lanes::Shuffle::signs, draws, people);
  std::vector<double> expected;  // [draw][sample]
  for (int draw = 0; draw < draws; ++draw) {
    std::vector<double> signs(people);
    for (double& sign : signs) sign = 2 * random.between(0, 1) - 1;
    coder.set(draw, signs.data());
    for (int sample = 0; sample < samples; ++sample) {
      Moments flipped;
      for (int i = 0; i < people; ++i) flipped.add(signs[i] * waves[i * samples + sample]);
      expected.push_back(flipped.mean / flipped.sd() * std::sqrt(people));
    }
  }
  const auto largest_in = [&](int first, int count) {
    const auto [least, most] = std::ranges::minmax(std::span(expected).subspan(first, count));
    return std::max(-least, most);
  };

  const lanes::PointTest test{.people = people, .padded_samples = samples};
  const cpu::CodedWeights weights = coder.finish();
  Buffer<double> scratch(cpu::point_doubles(draws), lanes::not_a_number);
  const auto map_points = [&](const lanes::PointMaps& maps) {
    GetParam()->map_points(test, {1, people, samples, features.data()}, &weights, maps,
                           scratch.data());
  };
  std::vector<double> extremes(draws);
  map_points({extremes.data()});
  for (int draw = 0; draw < draws; ++draw)
    EXPECT_NEAR(extremes[draw], largest_in(draw * samples, samples), 1e-12);

  std::vector<std::size_t> ends(samples / lanes::strip_points);
  std::vector<std::uint16_t> logged(ends.size() * draws);
  Buffer<double> log(expected.size());
  map_points({nullptr, lanes::key_below(test, 1), ends.data(), logged.data(), log.data()});
  std::size_t entry = 0;
  for (int first = 0; first < samples; first += lanes::strip_points) {
    for (int draw = 0; draw < draws; ++draw) {
      if (largest_in(draw * samples + first, lanes::strip_points) <= 1) continue;
      ASSERT_EQ(logged[entry], draw);
      for (int i = 0; i < lanes::strip_points; ++i)
        EXPECT_NEAR(log[entry * lanes::strip_points + i], expected[draw * samples + first + i],
                    1e-12);
      ++entry;
    }
    EXPECT_EQ(ends[first / lanes::strip_points], entry);
  }
  EXPECT_TRUE(entry > 0 && entry < logged.size());
}

// Weights that pick one input make the product exact, so the scores must be that input's own.
TEST_P(Resampling, FeaturesHoldAllThatTheMeasuresRead) {
  constexpr int inputs = 16;
  for (int seed = 0; seed < 100; ++seed) {
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const engine::CompiledPlan plan = engine::compile(random.measures(axis), axis);
    const std::vector<double> data = random.smooth_waveforms(inputs, plan.samples);

    const std::size_t padded = lanes::padded_feature_count(plan.view());
    std::vector<double> features(inputs * padded);
    std::vector<double> rows(plan.layout.rows);
    cpu::WeightCoder coder(lanes::Shuffle::subset, inputs, inputs);
    for (std::size_t input = 0; input < inputs; ++input) {
      lanes::extract_features(plan.view(), data.data() + input * plan.samples, {rows.data()},
                              features.data() + input * padded);
      std::vector<double> weights(inputs);
      weights[input] = 1;
      coder.set(static_cast<int>(input), weights.data());
    }
    const KernelOutput fused = run_draws(*GetParam(), plan, inputs, features, coder.finish());
    expect_identical(fused, run_kernel<double>(*GetParam(), plan, data));
  }
}

// Different samples of whole numbers often have equal sums, which a baseline must not tell apart.
TEST_P(Resampling, EqualPeaksOfADrawStayEqual) {
  constexpr int inputs = 12;
  constexpr int draws = 256;
  constexpr int samples = 40;
  const Measure latency{.kind = MeasureKind::peak_latency, .window = {0, 300}, .neighborhood = 1};
  const engine::CompiledPlan plan =
      engine::compile({&latency, 1}, engine::regular_axis(-6, samples, 100));
  const std::size_t padded = lanes::padded_feature_count(plan.view());
  RandomCases random(1);
  std::vector<double> features(inputs * padded);
  std::vector<double> rows(plan.layout.rows);
  std::vector<std::array<double, samples>> epochs(inputs);
  for (int input = 0; input < inputs; ++input) {
    for (double& sample : epochs[input]) sample = random.between(0, 2);
    lanes::extract_features(plan.view(), epochs[input].data(), {rows.data()},
                            &features[input * padded]);
  }

  cpu::WeightCoder coder(lanes::Shuffle::bootstrap, draws, inputs);
  std::vector<double> sums;
  for (int draw = 0; draw < draws; ++draw) {
    std::array<double, inputs> weights{};
    std::array<double, samples> sum{};
    for (int pick = 0; pick < inputs; ++pick) {
      const int input = random.between(0, inputs - 1);
      ++weights[input];
      std::ranges::transform(sum, epochs[input], sum.begin(), std::plus());
    }
    coder.set(draw, weights.data());
    sums.insert(sums.end(), sum.begin(), sum.end());
  }
  const KernelOutput fused =
      run_draws(*GetParam(), plan, inputs, features, coder.finish(), 1.0 / inputs);
  EXPECT_TRUE(same_bits(fused.values, run_kernel<double>(*GetParam(), plan, sums).values));
}

int random_weight(lanes::Shuffle shuffle, RandomCases& random) {
  const int weight = random.between(0, shuffle == lanes::Shuffle::bootstrap ? 5 : 1);
  return shuffle == lanes::Shuffle::signs ? 2 * weight - 1 : weight;
}

// Whole numbers make every sum exact, in any order.
TEST_P(Resampling, TablesGiveTheWeightedSums) {
  constexpr int draws = 32;
  constexpr std::size_t samples = 37;
  const TimeAxis axis = engine::regular_axis(0, samples, 100);
  const Measure area{
      .kind = MeasureKind::area, .window = {0, 360}, .baseline = {Baseline::Kind::none}};
  const engine::CompiledPlan plan = engine::compile({&area, 1}, axis);
  const int padded = lanes::padded_feature_count(plan.view());
  for (int inputs = 0; inputs < 100; ++inputs) {
    RandomCases random(inputs);
    std::vector<double> features((inputs + std::size_t{1}) * padded);
    for (double& feature : features) feature = random.between(0, 99) - 50.0;
    using enum lanes::Shuffle;
    for (const lanes::Shuffle shuffle : {signs, subset, bootstrap}) {
      cpu::WeightCoder coder(shuffle, draws, inputs);
      std::vector<double> sums(draws * samples);
      for (int draw = 0; draw < draws; ++draw) {
        std::vector<double> weights(inputs);
        for (double& weight : weights) weight = random_weight(shuffle, random);
        coder.set(draw, weights.data());
        for (std::size_t i = 0; i < inputs * samples; ++i)
          sums[draw * samples + i % samples] +=
              weights[i / samples] * features[i / samples * padded + i % samples];
      }
      const KernelOutput fused = run_draws(*GetParam(), plan, inputs, features, coder.finish());
      expect_identical(fused, run_kernel<double>(*GetParam(), plan, sums));
    }
  }
}

}  // namespace
}  // namespace erpmeter::testing
