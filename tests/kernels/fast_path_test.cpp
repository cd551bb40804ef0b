// The fast paths against the general code.
#include "tests/kernels/harness.hpp"
#include "tests/random_cases.hpp"

namespace erpmeter::testing {
namespace {

using engine::Paths;

enum class Texture : std::uint8_t {
  smooth,
  noisy,
  rough,
  quantised,
  flat,
  clipped,
  huge,
  tiny,
  missing
};
constexpr int textures = 9;

// `variant` tells waveforms apart, and `first` is the waveform's first sample.
double with_texture(double sample, Texture texture, std::size_t variant, double first) {
  switch (texture) {
    case Texture::quantised:
      return std::round(sample);
    case Texture::flat:
      return variant % 3 == 0 ? 0 : first;
    case Texture::clipped:
      return std::clamp(sample, -1.0, 1.0);
    case Texture::huge:
      return sample * (variant % 2 == 0 ? 1e30 : 1e200);
    case Texture::tiny:
      return sample * (variant % 2 == 0 ? 1e-30 : 1e-200);
    default:
      return sample;
  }
}

std::vector<double> waveforms_with(Texture texture, std::size_t count, std::size_t samples,
                                   RandomCases& random) {
  std::vector<double> data = random.smooth_waveforms(count, samples);
  std::array<double, 2> levels{};
  for (std::size_t i = 0; i < data.size(); ++i) {
    double& sample = data[i];
    // Noisy ones cross zero at every fifth sample. The others are smoothed further, like averages.
    if (texture != Texture::noisy) {
      for (double& level : levels) sample = level = 0.7 * level + 0.4 * sample;
    }
    if (texture == Texture::rough) sample = random.uniform(-5, 5);
    sample = with_texture(sample, texture, i / samples, data[i / samples * samples]);
    if (texture == Texture::missing && random.between(0, static_cast<int>(samples)) == 0)
      sample = i % 2 == 0 ? nan : lanes::infinity;
  }
  return data;
}

// Of the waveforms, those with any score that was.
double share_handed_over(const KernelOutput& output, std::size_t waveforms) {
  std::vector<std::uint8_t> any_measure(waveforms);
  for (std::size_t i = 0; i < output.handed_over.size(); ++i)
    any_measure[i % waveforms] |= output.handed_over[i];
  return static_cast<double>(std::ranges::count(any_measure, 1)) / static_cast<double>(waveforms);
}

// Only the exact integrals of an upsampled waveform are summed in another order.
void expect_same_but_for_rounding(const KernelOutput& fast, const KernelOutput& general,
                                  const std::vector<Measure>& measures,
                                  std::span<const double> data) {
  const std::size_t waveforms = fast.values.size() / measures.size();
  const std::size_t samples = data.size() / waveforms;
  ASSERT_EQ(fast.statuses, general.statuses);
  ASSERT_TRUE(same_bits(fast.landmarks, general.landmarks));
  for (std::size_t i = 0; i < fast.values.size(); ++i) {
    if (same_bits({&fast.values[i], 1}, {&general.values[i], 1})) continue;
    const Measure& measure = measures[i / waveforms];
    const bool is_integral = measure.convention == Convention::continuous && measure.interp > 1 &&
                             engine::facts_of(measure.kind).uses(engine::uses_area);
    ASSERT_TRUE(is_integral) << "measure " << i / waveforms << ", waveform " << i % waveforms;
    double size = 0;
    for (const double sample : data.subspan(i % waveforms * samples, samples))
      size = std::max(size, std::abs(sample));
    const double tolerance = measure.kind == MeasureKind::area ? 1e-11 * size : 1e-6;
    ASSERT_NEAR(fast.values[i], general.values[i], tolerance)
        << "measure " << i / waveforms << ", waveform " << i % waveforms;
  }
}

ON_EVERY_BACKEND(FastPath);

TEST_P(FastPath, GivesTheGeneralCodesScores) {
  for (int seed = 0; seed < 100 * textures; ++seed) {
    SCOPED_TRACE(seed);
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const std::vector<Measure> measures =
        seed % 5 == 0 ? random.measures(axis) : random.usual_measures(axis);
    const std::vector<double> data =
        waveforms_with(static_cast<Texture>(seed % textures), 27, axis.times_ms.size(), random);
    expect_same_but_for_rounding(
        run_kernel<double>(*GetParam(), engine::compile(measures, axis), data),
        run_kernel<double>(*GetParam(), engine::compile(measures, axis, Paths::general), data),
        measures, data);
    if (HasFailure()) return;
  }
}

TEST_P(FastPath, NoScoreDependsOnTheWaveformsBesideIt) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    RandomCases random(seed);
    const TimeAxis axis = random.axis();
    const engine::CompiledPlan plan = engine::compile(random.usual_measures(axis), axis);
    std::vector<double> data;
    for (int i = 0; i < 2 * textures; ++i) {
      const auto texture = static_cast<Texture>(random.between(0, textures - 1));
      std::ranges::copy(waveforms_with(texture, 1, axis.times_ms.size(), random),
                        std::back_inserter(data));
    }
    // The scalar back end measures each alone.
    expect_identical(run_kernel<double>(*GetParam(), plan, data),
                     run_kernel<double>(*cpu::supported_kernels().front(), plan, data));
    if (HasFailure()) return;
  }
}

class SixMeasures {
 public:
  SixMeasures(Convention convention, int interp) {
    for (int i = -50; i < 200; ++i) axis.times_ms.push_back(4.0 * i);
    using enum MeasureKind;
    for (const MeasureKind kind : {mean, area, peak_amplitude, peak_latency,
                                   fractional_area_latency, fractional_peak_latency}) {
      const engine::MeasureFacts& facts = engine::facts_of(kind);
      measures.push_back(
          {.kind = kind,
           .window = {301, 599},
           .area = facts.uses(engine::uses_area) ? Area::negative : Area::rectified,
           .polarity = facts.uses(engine::uses_peak) ? Polarity::negative : Polarity::positive,
           .neighborhood = facts.uses(engine::uses_peak) ? 2 : 0,
           .interp = interp,
           .convention = convention});
    }
  }

  double share_handed_over_by(const cpu::Kernels& kernels, Texture texture, Paths paths) const {
    constexpr std::size_t waveforms = 400;
    RandomCases random(1);
    const std::vector<double> data =
        waveforms_with(texture, waveforms, axis.times_ms.size(), random);
    return share_handed_over(
        run_kernel<double>(kernels, engine::compile(measures, axis, paths), data), waveforms);
  }

  TimeAxis axis{{}, 250, -200};
  std::vector<Measure> measures;
};

TEST_P(FastPath, ScoresAtLeast97PercentOfUsualWaveforms) {
  for (const Convention convention : {Convention::erplab, Convention::continuous}) {
    for (const int interp : {1, 4, 10, 20}) {
      SCOPED_TRACE(interp);
      const SixMeasures six(convention, interp);
      EXPECT_EQ(six.share_handed_over_by(*GetParam(), Texture::smooth, Paths::general), 1);
      EXPECT_LE(six.share_handed_over_by(*GetParam(), Texture::smooth, Paths::fast), 0.03);
      // At 4, they are quicker without bounds.
      if (interp == 4) continue;
      EXPECT_LE(six.share_handed_over_by(*GetParam(), Texture::noisy, Paths::fast), 0.03);
    }
  }
}

TEST_P(FastPath, ScoresRoughWaveformsThatAreNotUpsampled) {
  for (const Convention convention : {Convention::erplab, Convention::continuous}) {
    const SixMeasures six(convention, 1);
    EXPECT_LE(six.share_handed_over_by(*GetParam(), Texture::rough, Paths::fast), 0.03);
  }
}

TEST_P(FastPath, HandsOverEqualPeaks) {
  const SixMeasures six(Convention::erplab, 1);
  EXPECT_GT(six.share_handed_over_by(*GetParam(), Texture::quantised, Paths::fast), 0.1);
}

TEST_P(FastPath, BuildsTheTraceOfARoughWaveform) {
  const SixMeasures six(Convention::erplab, 10);
  EXPECT_GT(six.share_handed_over_by(*GetParam(), Texture::rough, Paths::fast), 0.97);
}

TEST_P(FastPath, LeavesUnevenStepsToTheGeneralCode) {
  SixMeasures six(Convention::continuous, 4);
  six.axis.times_ms[150] += 0.001;
  EXPECT_EQ(six.share_handed_over_by(*GetParam(), Texture::smooth, Paths::fast), 1);
}

}  // namespace
}  // namespace erpmeter::testing
