#include "engine/continuous/artifacts/scans.hpp"

#include <cmath>
#include <numbers>

#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

using Score = lanes::ArtifactScan::Score;

// An end may lie two samples outside, so that -200 to 800 fits an epoch of -199.2 to 796.9.
Segment test_period(const std::optional<Window>& window, const Epoching& epoching, double rate_hz) {
  if (!window) return {0, epoching.length()};
  const auto place_of = [&](double ms) {
    return std::round(ms / 1000 * rate_hz) - static_cast<double>(epoching.first_sample);
  };
  const auto last = static_cast<double>(epoching.length() - 1);
  const double from = place_of(window->start_ms);
  const double to = place_of(*window->end_ms);
  if (to <= from && std::max(-window->start_ms, *window->end_ms) <= 5)
    refuse_data("window {} holds a single sample, as if in seconds; give it in ms",
                to_text(*window));
  if (from < -2 || to > last + 2 || std::min(to, last) <= std::max(from, 0.0))
    refuse_data("window {} must hold two samples or more, within the epoch of {:g} to {:g} ms",
                to_text(*window), epoching.axis.times_ms.front(), epoching.axis.times_ms.back());
  const auto first = static_cast<std::size_t>(std::max(from, 0.0));
  return {first, static_cast<std::size_t>(std::min(to, last)) - first + 1};
}

// The Dolph-Chebyshev window with side lobes at -100 dB, from its spectrum. Its scale is arbitrary.
std::vector<double> blink_shape(std::size_t samples) {
  using std::numbers::pi;
  const auto size = static_cast<double>(samples);
  const double order = size - 1;
  const double reach = std::cosh(std::acosh(1e5) / order);
  std::vector<double> shape(samples);
  // The upper half of the spectrum adds the same again.
  for (std::size_t k = 0; 2 * k < samples; ++k) {
    const double angle = pi * static_cast<double>(k) / size;
    const double x = reach * std::cos(angle);
    const double amplitude =
        x > 1 ? std::cosh(order * std::acosh(x)) : std::cos(order * std::acos(x));
    for (std::size_t i = 0; i < samples; ++i)
      shape[i] +=
          (k == 0 ? 1 : 2) * amplitude * std::cos(angle * (2 * static_cast<double>(i) - order));
  }
  return shape;
}

[[noreturn]] void refuse_width(double width_ms, double rate_hz, double least, double most) {
  const double sample_ms = 1000 / rate_hz;
  if (least > most)
    refuse_data("only {:g} ms can be tested, which is too short for any width; test more",
                most * sample_ms);
  refuse_data("width {} does not fit; give one from {:g} to {:g} ms", width_ms,
              std::ceil(least * sample_ms), std::floor(most * sample_ms));
}

}  // namespace

std::size_t window_samples(double width_ms, double rate_hz, std::size_t most) {
  const double width = std::floor(width_ms * rate_hz / 1000);
  if (width < 2 || width > static_cast<double>(most))
    refuse_width(width_ms, rate_hz, 2, static_cast<double>(most));
  return static_cast<std::size_t>(width);
}

std::size_t stride_samples(double stride_ms, double rate_hz, std::size_t most) {
  const double stride = std::floor(stride_ms * rate_hz / 1000);
  if (stride < 1)
    refuse_data("stride {} is less than a sample; give {:g} ms or more", stride_ms,
                std::ceil(1000 / rate_hz));
  return static_cast<std::size_t>(std::min(stride, static_cast<double>(most)));
}

EpochTest::EpochTest(const DetectArtifacts& step, const Epoching& epoching, double rate_hz,
                     Texts& warnings)
    : rate_hz_(rate_hz),
      period_(test_period(step.window, epoching, rate_hz)),
      common_{.epoch_samples = static_cast<int>(epoching.length()),
              .first = static_cast<int>(period_.first),
              .samples = static_cast<int>(period_.count),
              .low = step.threshold.low(),
              .high = step.threshold.high()},
      limit_(step.threshold.high()) {
  if (period_.count < 2) refuse_data("its epochs have a single sample; give longer ones");
  if (step.lowpass_hz) {
    lowpass_ = design_detectors_lowpass(*step.lowpass_hz, rate_hz, epoching.length(), warnings);
    common_.lowpass = lowpass_.view();
  }
  switch (step.test) {
    case ArtifactTest::threshold:
      limit_ = (common_.high - common_.low) / 2;
      fails_at_limit_ = true;
      add_scan(Score::distance, 1);
      break;
    case ArtifactTest::peak_to_peak:
    case ArtifactTest::step:
      add_scan(step.test == ArtifactTest::step ? Score::step : Score::range,
               window_samples(step.widths_ms.front(), rate_hz, period_.count),
               stride_samples(*step.stride_ms, rate_hz, period_.count));
      break;
    case ArtifactTest::blink:
      for (const double width_ms : step.widths_ms) add_blink(width_ms);
      break;
    case ArtifactTest::rate_of_change:
      over_ = 1000 / rate_hz;
      [[fallthrough]];
    case ArtifactTest::sample_to_sample:
      add_scan(Score::jump, 2);
      break;
    case ArtifactTest::flatline:
      add_flat_line(step);
  }
}

void EpochTest::add_scan(Score score, std::size_t width, std::size_t stride) {
  lanes::ArtifactScan& scan = scans_.emplace_back(common_);
  scan.score = score;
  scan.width = static_cast<int>(width);
  scan.stride = static_cast<int>(stride);
}

void EpochTest::add_blink(double width_ms) {
  constexpr double fewest_samples = 15;
  const double width = std::round(width_ms * rate_hz_ / 1000);
  if (width < fewest_samples || width >= common_.samples)
    refuse_width(width_ms, rate_hz_, fewest_samples, common_.samples - 1);
  const std::vector<double>& shape =
      shapes_.emplace_back(blink_shape(static_cast<std::size_t>(width)));
  add_scan(Score::likeness, shape.size());
  scans_.back().shape = shape.data();
}

void EpochTest::add_flat_line(const DetectArtifacts& step) {
  const double half_ms = common_.epoch_samples * 500 / rate_hz_;
  const double width_ms = step.widths_ms.empty() ? half_ms : step.widths_ms.front();
  const double differences = std::max(std::ceil(width_ms * rate_hz_ / 1000), 1.0);
  if (differences >= common_.samples) refuse_width(width_ms, rate_hz_, 0, common_.samples - 1);
  times_ = 1000;
  over_ = rate_hz_;
  limit_ = shown(differences);
  fails_at_limit_ = true;
  add_scan(Score::stillness, 2);
}

std::size_t EpochTest::untested_samples() const {
  const lanes::ArtifactScan& scan = scans_.front();
  const int steps = (scan.samples - scan.width) / scan.stride;
  return scan.samples - scan.width - steps * std::min(scan.stride, scan.width);
}

Segment EpochTest::stretch_of(const lanes::ArtifactScan& scan, double score, double first) const {
  if (std::isnan(score)) return period_;
  const double end = first + (scan.score == Score::stillness ? score + 1 : scan.width);
  const auto within = [&](double sample) {
    return static_cast<std::size_t>(std::clamp<double>(sample, 0, scan.samples));
  };
  return {period_.first + within(first), within(end) - within(first)};
}

}  // namespace erpmeter::engine
