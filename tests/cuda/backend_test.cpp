// The CUDA back end against the CPU: on the model, on a model with little memory, and on a real
// GPU.
#include <numeric>

#include "engine/data/time_axis.hpp"
#include "engine/pointwise/pointwise_test.hpp"
#include "engine/resampling/leave_one_out.hpp"
#include "engine/resampling/permutation.hpp"
#include "engine/resampling/shuffled_people.hpp"
#include "tests/cuda/model_device.hpp"
#include "tests/kernels/harness.hpp"
#include "tests/random_cases.hpp"
#include "tests/refusals.hpp"

namespace erpmeter::testing {
namespace {

using engine::CompiledPlan;
using engine::Executor;

engine::DeviceOpener model(DeviceLog& log) {
  return [&log] { return std::make_unique<ModelDevice>(log); };
}

template <class Sample>
KernelOutput measured(const Executor& executor, const CompiledPlan& plan,
                      const std::vector<Sample>& data) {
  const lanes::Waveforms waveforms = view_of<Sample>(data, plan.samples);
  KernelOutput output(plan.steps.size(), waveforms.count);
  executor.measure(plan, waveforms, output.results());
  return output;
}

// People with two bins each.
struct Study {
  std::size_t channels;
  std::vector<double> data;
  std::vector<engine::Participant> people;

  Study(RandomCases& random, const CompiledPlan& plan, std::size_t channel_count,
        std::size_t count = 7)
      : channels(channel_count), data(random.smooth_waveforms(count * 2 * channels, plan.samples)) {
    const std::size_t bin = channels * plan.samples;
    for (std::size_t i = 0; i < count; ++i)
      people.push_back({&data[2 * i * bin], &data[(2 * i + 1) * bin]});
  }

  [[nodiscard]] std::vector<double> null_distribution(const Executor& executor,
                                                      const CompiledPlan& plan,
                                                      std::size_t first_group,
                                                      std::uint64_t draws) const {
    const std::size_t cells = plan.steps.size() * channels;
    std::vector<double> all;
    engine::run_permutation(
        executor, plan, engine::shuffled_resampling(executor, plan, people, channels, first_group),
        std::vector(plan.steps.size(), Tail::two), draws, 5,
        {[&](std::uint64_t, std::size_t count, std::uint64_t, std::span<const double> batch) {
          for (std::size_t i = 0; i < batch.size(); ++i)
            all.push_back(batch[i % cells * count + i / cells]);
        }});
    return all;
  }
};

void expect_near(const std::vector<double>& a, const std::vector<double>& b) {
  ASSERT_EQ(a.size(), b.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    ASSERT_TRUE(std::isnan(a[i]) ? std::isnan(b[i]) : std::abs(a[i] - b[i]) < 1e-6)
        << i << ": " << a[i] << " and " << b[i];
  }
}

class OnDevice : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    // Too little for more than a block or two at a time.
    if (GetParam() == "small") log_.capacity = 6'000'000;
    try {
      gpu_ = std::make_unique<Executor>(Execution{.backend = "cuda"},
                                        GetParam() == "gpu" ? cuda::open_device : model(log_));
    } catch (const UsageError& error) {
      GTEST_SKIP() << error.what();
    }
  }

  DeviceLog log_;
  const Executor cpu_{{.backend = "scalar"}};
  std::unique_ptr<Executor> gpu_;
};

INSTANTIATE_TEST_SUITE_P(Cuda, OnDevice, ::testing::Values("model", "small", "gpu"),
                         [](const auto& test) { return test.param; });

TEST_P(OnDevice, MeasuresBitForBitWithRaggedBlocksAndChunks) {
  for (int seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const CompiledPlan plan = engine::compile(random.measures(axis), axis);
    const int count =
        seed % 3 == 0 ? 127 + seed % 9 / 3 : random.between(1, seed % 10 == 1 ? 9000 : 700);
    const std::vector<double> data = random.waveforms(count, plan.samples);
    expect_identical(measured(*gpu_, plan, data), measured(cpu_, plan, data));
    const std::vector<float> floats(data.begin(), data.end());
    if (seed % 4 == 0)
      expect_identical(measured(*gpu_, plan, floats), measured(cpu_, plan, floats));
  }
}

TEST_P(OnDevice, JackknifesBitForBit) {
  for (int seed = 0; seed < 30; ++seed) {
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const CompiledPlan plan = engine::compile(random.measures(axis), axis);
    const std::size_t channels = random.between(1, 50);
    engine::Pools pools{3, std::vector<int>(random.between(4, 60))};
    for (int& pool : pools.of_block) pool = random.between(engine::Pools::none, 2);
    const std::vector<double> data =
        random.smooth_waveforms(pools.of_block.size() * channels, plan.samples);
    const auto scores_on = [&](const Executor& executor) {
      return engine::leave_one_out(executor, plan, view_of<double>(data, plan.samples), channels,
                                   pools)
          .left_out;
    };
    const Scores ours = scores_on(*gpu_);
    const Scores expected = scores_on(cpu_);
    EXPECT_TRUE(same_bits(ours.values, expected.values));
    EXPECT_EQ(ours.statuses, expected.statuses);
  }
}

TEST_P(OnDevice, PermutesWithTheSameDraws) {
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    std::vector<Measure> measures = random.measures(axis);
    // At these fractions rounding decides the answer.
    for (Measure& measure : measures) measure.fraction = 0.5;
    const CompiledPlan plan = engine::compile(measures, axis);
    const Study study(random, plan, random.between(1, 9), seed % 4 < 2 ? 7 : 35);
    const std::size_t first_group = seed % 2 == 0 ? 0 : 3;
    expect_near(study.null_distribution(*gpu_, plan, first_group, 300),
                study.null_distribution(cpu_, plan, first_group, 300));
  }
}

// Of noise, with three bins for F, and groups of 4 and 5 for Welch's t.
engine::PointwiseTest tested_points(const Executor& executor, lanes::PointStatistic statistic,
                                    engine::Correction correction) {
  constexpr std::size_t people = 9;
  constexpr std::size_t channels = 5;
  RandomCases random(1);
  std::vector<double> times_ms(70);
  std::iota(times_ms.begin(), times_ms.end(), -10);
  Erpset erpset;
  erpset.axis = TimeAxis::from_times(times_ms);
  erpset.bins.resize(statistic == lanes::PointStatistic::f ? 3 : 1, {"", 1});
  erpset.channels.resize(channels);
  std::optional<engine::GroupTensors> study;
  for (std::size_t person = 0; person < people; ++person) {
    const std::vector<double> samples =
        random.smooth_waveforms(erpset.bins.size() * channels, times_ms.size());
    erpset.samples.assign(samples.begin(), samples.end());
    engine::StoredErpset stored{erpset};
    Warnings warnings;
    if (!study)
      study.emplace(executor, stored, Plan{{{{.window = {11, 53}}}}}, engine::Contrast(), people,
                    warnings);
    study->add(study->contribution_of(stored, warnings));
  }
  engine::StudyDesign design{.group_of_file = std::vector(people, 0)};
  if (statistic == lanes::PointStatistic::f) design.bin_factors.emplace_back();
  if (statistic == lanes::PointStatistic::welch_t)
    design = {false, {"a", "b"}, {0, 0, 0, 0, 1, 1, 1, 1, 1}};
  return engine::test_points(executor, engine::TestedWaves(*study, design), {{0, 1}, {1, 3}},
                             {.correction = correction, .draws = 300, .threshold_p = 0.2},
                             [](std::uint64_t, std::uint64_t) {});
}

TEST_P(OnDevice, TestsPointsWithTheSameDraws) {
  using enum lanes::PointStatistic;
  using engine::Correction;
  for (const auto statistic : {one_sample_t, welch_t, f}) {
    for (const auto correction : {Correction::tmax, Correction::cluster, Correction::tfce}) {
      const int launches = log_.launches;
      const engine::PointwiseTest ours = tested_points(*gpu_, statistic, correction);
      const engine::PointwiseTest theirs = tested_points(cpu_, statistic, correction);
      expect_near(ours.statistics, theirs.statistics);
      expect_near(ours.p_corrected, theirs.p_corrected);
      EXPECT_LT(std::ranges::min(ours.p_corrected), 1);
      EXPECT_TRUE(GetParam() == "gpu" || log_.launches > launches);
    }
  }
}

TEST_P(OnDevice, DrawsWithinStrataAlike) {
  RandomCases random(3);
  const TimeAxis axis = engine::regular_axis(-25, 100, 250);
  const CompiledPlan plan = engine::compile(
      std::vector<Measure>{{.kind = MeasureKind::peak_amplitude, .window = {100, 200}}}, axis);
  const Study study(random, plan, 3, 35);
  for (const lanes::Shuffle shuffle : {lanes::Shuffle::bootstrap, lanes::Shuffle::subset,
                                       lanes::Shuffle::first_half, lanes::Shuffle::second_half}) {
    engine::Resampling resampling = engine::shuffled_resampling(cpu_, plan, study.people, 3, 0);
    resampling.shuffle = shuffle;
    resampling.strata = {engine::make_stratum(shuffle, 20, 7, 4),
                         engine::make_stratum(shuffle, 15, 3, 1)};
    if (shuffle >= lanes::Shuffle::first_half)
      resampling.strata = {{20, 20, 4}, {14, 7, 1}, {1, 0, 2}};
    const auto scores_on = [&](const Executor& executor) {
      const Scores scores = engine::DrawScorer(executor, plan, resampling, 160)
                                .score(resampling.draws(0, 9), 50, 160);
      return std::vector(scores.values.begin(), scores.values.end());
    };
    expect_near(scores_on(*gpu_), scores_on(cpu_));
  }
}

class OnModel : public ::testing::Test {
 protected:
  DeviceLog log_;
  RandomCases random_{1};
  const Executor cpu_{{.backend = "scalar"}};
  const TimeAxis axis_ = engine::regular_axis(-50, 250, 250);
  const CompiledPlan plan_ = engine::compile(
      std::vector<Measure>{{.kind = MeasureKind::peak_amplitude, .window = {300, 396}}}, axis_);
};

TEST_F(OnModel, MoreDataThanMemoryGoesThroughBothStreamsAndOnlyWhatIsRead) {
  log_.capacity = 2'000'000;
  const std::vector<double> data = random_.waveforms(5000, 250);
  expect_identical(measured(Executor({.backend = "cuda"}, model(log_)), plan_, data),
                   measured(cpu_, plan_, data));
  EXPECT_GT(log_.launches, 10);
  EXPECT_TRUE(log_.has_overlapped_streams);
  EXPECT_EQ(log_.uploaded_bytes - log_.pageable_uploaded_bytes, sizeof(double) * 5000 * (51 + 25));
  EXPECT_LT(log_.pageable_uploaded_bytes, 2000U);
}

TEST_F(OnModel, AnEpochFarBeyondSharedMemoryIsUpsampled) {
  const TimeAxis axis = engine::regular_axis(-2000, 20'000, 2000);
  const CompiledPlan plan = engine::compile(
      std::vector<Measure>{{.kind = MeasureKind::area, .window = {0, 8000}, .interp = 7}}, axis);
  const std::vector<double> data = random_.smooth_waveforms(3, 20'000);
  expect_identical(measured(Executor({.backend = "cuda"}, model(log_)), plan, data),
                   measured(cpu_, plan, data));
}

TEST_F(OnModel, ResamplingUploadsItsInputsOnceAndNoWeights) {
  const Study study(random_, plan_, 64, 30);
  const Executor executor({.backend = "cuda"}, model(log_));
  const engine::Resampling resampling =
      engine::shuffled_resampling(executor, plan_, study.people, 64, 0);
  const Executor::PreparedMixture prepared =
      executor.prepare_mixture(plan_, resampling.mixture(0, resampling.shape.series), 480);
  KernelOutput output(1, std::size_t{64} * 2 * 160);
  for (const std::uint64_t first : {0, 160, 320})
    executor.resample(prepared, resampling.draws(480, 1), first, 160, output.results());
  const std::size_t features =
      sizeof(double) * 64 * (30 + 2) * lanes::padded_feature_count(plan_.view());
  EXPECT_GE(log_.uploaded_bytes, features);
  EXPECT_LT(log_.uploaded_bytes, features + 5000);
}

TEST_F(OnModel, ResamplingWorksOnMoreInputsThanMemory) {
  log_.capacity = 2'400'000;
  const Study study(random_, plan_, 120, 100);
  expect_near(study.null_distribution(Executor({.backend = "cuda"}, model(log_)), plan_, 0, 150),
              study.null_distribution(cpu_, plan_, 0, 150));
  EXPECT_GT(log_.uploaded_bytes, log_.capacity);
}

TEST_F(OnModel, PinnedBuffersStayWithinTheBoundOnMemory) {
  constexpr std::size_t bound = 40'000'000;
  const std::vector<double> data = random_.waveforms(40'000, 250);
  const auto pinned_under = [&](std::size_t memory_bytes) {
    log_ = {};
    KernelOutput output(1, 40'000);
    Executor({.backend = "cuda", .memory_bytes = memory_bytes}, model(log_))
        .measure(plan_, view_of<double>(data, 250), output.results());
    return log_.largest_pinned_bytes * cuda::stream_count;
  };
  EXPECT_GT(pinned_under(100 * bound), bound / 4);
  EXPECT_LE(pinned_under(bound), bound / 4);
}

TEST_F(OnModel, AFailureOfAnyCallIsReportedOnceAndLeaksNothing) {
  const std::vector<double> data = random_.waveforms(600, 250);
  const auto work = [&](cuda::Backend& backend) {
    KernelOutput output(1, 600);
    backend.measure(plan_.view(), view_of<double>(data, 250), nullptr, output.results());
  };
  int warnings = 0;
  const Execution execution{.on_warning = [&](std::string_view) { ++warnings; }};
  for (int call = 0;; ++call) {
    log_ = {.capacity = 2'000'000, .failing_call = call};
    engine::Gpu gpu(engine::Gpu::Use::if_it_pays, model(log_), execution, SIZE_MAX);
    ASSERT_TRUE(gpu.takes(true));
    if (gpu.try_to(work)) break;
    EXPECT_FALSE(gpu.try_to(work));
    EXPECT_FALSE(gpu.takes(true));
    EXPECT_EQ(warnings, call + 1);
    EXPECT_EQ(log_.bytes_in_use, 0U);
  }
  EXPECT_GT(warnings, 30);
}

TEST_F(OnModel, AutoFallsBackToTheCpuButCudaDoesNot) {
  log_.capacity = 1000;
  int warnings = 0;
  const Executor automatic({.on_warning = [&](std::string_view) { ++warnings; }}, model(log_));
  const Study study(random_, plan_, 64, 40);
  const engine::Resampling resampling =
      engine::shuffled_resampling(automatic, plan_, study.people, 64, 0);
  EXPECT_FALSE(
      automatic.prepare_mixture(plan_, resampling.mixture(0, resampling.shape.series), 1000)
          .is_on_gpu);
  EXPECT_EQ(log_.calls, 0);

  const auto first_draws = [&](const Executor& executor, bool expects_gpu) {
    const Executor::PreparedMixture prepared = executor.prepare_mixture(
        plan_, resampling.mixture(0, resampling.shape.series), 100'000'000);
    EXPECT_EQ(prepared.is_on_gpu, expects_gpu);
    KernelOutput output(1, std::size_t{64} * 2 * 16);
    executor.resample(prepared, resampling.draws(1000, 1), 0, 16, output.results());
    return output.values;
  };
  expect_near(first_draws(automatic, true), first_draws(cpu_, false));
  EXPECT_EQ(warnings, 1);
  EXPECT_TRUE(throws<Error>(
      "memory", [&] { first_draws(Executor({.backend = "cuda"}, model(log_)), true); }));
}

TEST_F(OnModel, PlainMeasuringDoesNotRepayTheTransfer) {
  EXPECT_FALSE(engine::repays_transfer(plan_.view(), 100'000'000));
}

}  // namespace
}  // namespace erpmeter::testing
