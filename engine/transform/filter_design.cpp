#include "engine/transform/filter_design.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "base/errors.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

using std::numbers::pi;

constexpr double notch_sd_samples = 44.56;

DesignedFilter butterworth(double cutoff_hz, double rate_hz, int order, bool is_highpass) {
  DesignedFilter filter{.order = order, .is_highpass = is_highpass};
  const double gain = std::tan(pi * cutoff_hz / rate_hz);
  for (int pair = 0; pair < order / 2; ++pair)
    filter.sections.push_back({gain, 2 * std::sin(pi * (2 * pair + 1) / (2 * order))});
  if (order % 2 == 1) filter.sections.push_back({gain, 0});
  return filter;
}

double squared_gain(const std::vector<double>& taps, double cycles_per_sample) {
  const std::complex<double> delay = std::polar(1.0, -2 * pi * cycles_per_sample);
  std::complex<double> response = 0;
  for (const double tap : taps) response = response * delay + tap;
  return std::norm(response);
}

// The Gaussian dip that ERPLAB's PMnotch is fitted to. The fit ripples by 5% at all frequencies.
FilterStage narrow_notch(double hz, double rate_hz) {
  constexpr int reach = 180;
  std::vector<double> taps;
  for (int k = -reach; k <= reach; ++k)
    taps.push_back(std::exp(-k * k / (2 * notch_sd_samples * notch_sd_samples)));
  const double sum = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (int k = -reach; k <= reach; ++k)
    taps[k + reach] =
        (k == 0 ? 1 : 0) - 2 * std::cos(2 * pi * k * hz / rate_hz) * taps[k + reach] / sum;
  return {{.taps = std::move(taps), .order = 2 * reach}, std::size_t{3} * 2 * reach};
}

// A Hamming-windowed ideal filter that passes the band between two frequencies.
class WindowedSinc {
 public:
  WindowedSinc(double low_hz, double high_hz, double rate_hz, int order) : rate_hz_(rate_hz) {
    for (int k = 0; k <= order; ++k) {
      const double lag = k - order / 2.0;
      const auto lowpass = [&](double hz) {
        return lag == 0 ? 2 * hz / rate_hz : std::sin(2 * pi * hz / rate_hz * lag) / (pi * lag);
      };
      taps_.push_back((lowpass(high_hz) - lowpass(low_hz)) *
                      (0.54 - 0.46 * std::cos(2 * pi * k / order)));
    }
    double centre_hz = low_hz == 0 ? 0 : std::midpoint(low_hz, high_hz);
    if (low_hz > 0 && high_hz == rate_hz / 2) centre_hz = high_hz;
    const double gain = std::sqrt(gain_of_both_passes(centre_hz));
    for (double& tap : taps_) tap /= gain;
  }

  [[nodiscard]] const std::vector<double>& taps() const { return taps_; }

  [[nodiscard]] double gain_of_both_passes(double hz) const {
    return squared_gain(taps_, hz / rate_hz_);
  }

  // Where on ERPLAB's grid that gain is nearest 0.707.
  [[nodiscard]] double shoulder_hz(double from_hz, double to_hz) const {
    const double nyquist_hz = rate_hz_ / 2;
    const double steps_per_hz =
        std::round(nyquist_hz * (taps_.size() > 100 ? 100 : 10)) / nyquist_hz;
    double best_hz = from_hz;
    double least = HUGE_VAL;
    for (auto step = std::lround(from_hz * steps_per_hz);
         static_cast<double>(step) <= to_hz * steps_per_hz; ++step) {
      const double hz = static_cast<double>(step) / steps_per_hz;
      const double miss = std::abs(gain_of_both_passes(hz) - 0.707);
      if (miss < least) best_hz = hz;
      least = std::min(least, miss);
    }
    return best_hz;
  }

 private:
  double rate_hz_;
  std::vector<double> taps_;
};

// Two passes would give a quarter of the amplitude at the cutoff, so ERPLAB designs the filter
// again, at a frequency that should make it a half. The constants are its own.
double adjusted_hz(double cutoff_hz, double shoulder_hz, bool is_band) {
  if (is_band) shoulder_hz = std::round(shoulder_hz);
  const double gap_hz = is_band ? std::abs(cutoff_hz - shoulder_hz) : cutoff_hz - shoulder_hz;
  return (0.707 * cutoff_hz - 0.25 * shoulder_hz - 0.003981071705535 * gap_hz) / 0.457;
}

DesignedFilter windowed(const Transform& transform, double rate_hz,
                        std::vector<std::string>& warnings) {
  const double nyquist_hz = rate_hz / 2;
  const bool is_band = transform.lowpass_hz && transform.highpass_hz;
  int order = transform.order / 2;
  // An even number of taps cannot pass the Nyquist frequency.
  if (!transform.lowpass_hz) order += order % 2;
  const double low_hz = transform.highpass_hz.value_or(0);
  const double high_hz = transform.lowpass_hz.value_or(nyquist_hz);
  const WindowedSinc first(low_hz, high_hz, rate_hz, order);

  const auto moved = [&](double cutoff_hz, double from_hz, double to_hz) {
    const double shoulder_hz =
        is_band ? first.shoulder_hz(from_hz, to_hz) : first.shoulder_hz(0, nyquist_hz);
    return std::clamp(adjusted_hz(cutoff_hz, shoulder_hz, is_band), 0.0, nyquist_hz);
  };
  const double centre_hz = std::midpoint(low_hz, high_hz);
  const double new_low_hz = transform.highpass_hz ? moved(low_hz, 0, centre_hz) : low_hz;
  const double new_high_hz = transform.lowpass_hz ? moved(high_hz, centre_hz, nyquist_hz) : high_hz;
  const bool is_usable =
      new_low_hz < new_high_hz && !(is_band && (new_low_hz == 0 || new_high_hz == nyquist_hz));
  const WindowedSinc final =
      is_usable ? WindowedSinc(new_low_hz, new_high_hz, rate_hz, order) : first;

  for (const std::optional<double>& cutoff_hz : {transform.highpass_hz, transform.lowpass_hz}) {
    const double gain = cutoff_hz ? final.gain_of_both_passes(*cutoff_hz) : 0.5;
    if (std::abs(gain - 0.5) <= 0.2) continue;
    warnings.push_back(
        fmt::format("an FIR filter of order {} passes {:.0f}% at {} Hz, not 50%; raise the order, "
                    "or use design "
                    "butter",
                    transform.order, 100 * gain, *cutoff_hz));
  }
  return {.taps = final.taps(), .order = order};
}

void warn_of_band(const Notch& band, const FilterStage& stage, double rate_hz,
                  std::vector<std::string>& warnings) {
  constexpr double least_mains_hz = 50;
  if (band.hz >= least_mains_hz && std::fmod(*band.upper_hz, band.hz) == 0)
    warnings.push_back(
        fmt::format("this notch stops all from {} to {} Hz; for line noise and its harmonic, give "
                    "each a filter of its own",
                    band.hz, *band.upper_hz));
  if (const double gain = gain_at(stage, middle_hz(band, rate_hz), rate_hz); gain > 0.25)
    warnings.push_back(
        fmt::format("the notch from {} to {} Hz still passes {:.0f}% in its middle; raise the "
                    "order, widen the band, or give one frequency",
                    band.hz, *band.upper_hz, 100 * gain));
}

void check_cutoff(double cutoff_hz, double rate_hz) {
  if (cutoff_hz >= rate_hz / 2)
    refuse_data(
        "cutoff {} Hz is at or above the Nyquist frequency of {} Hz data; choose less than {}",
        cutoff_hz, rate_hz, rate_hz / 2);
}

void check_order_fits(const Transform& transform, const TimeAxis& axis) {
  const auto samples = std::ssize(axis.times_ms);
  if (has_cutoff(transform) && samples <= 3 * std::int64_t{transform.order}) {
    const auto highest = (samples - 1) / 6 * 2;
    refuse_data(
        "the epoch is too short for order {}: it has {} samples, and needs more than {}; {}",
        transform.order, samples, 3 * std::int64_t{transform.order},
        highest > 0 ? fmt::format("use order {} at most", highest) : "use a longer epoch");
  }
}

}  // namespace

lanes::Filter DesignedFilter::view() const {
  double gain_at_dc = is_highpass ? 0 : 1;
  if (!taps.empty()) gain_at_dc = std::accumulate(taps.begin(), taps.end(), 0.0);
  return {3 * order,
          gain_at_dc,
          is_highpass,
          sections.data(),
          static_cast<int>(sections.size()),
          taps.data(),
          static_cast<int>(taps.size())};
}

std::vector<FilterStage> design_filters(const Transform& transform, double rate_hz,
                                        std::vector<std::string>& warnings) {
  for (const double cutoff_hz : frequencies_of(transform)) check_cutoff(cutoff_hz, rate_hz);
  const std::size_t too_short = std::size_t{3} * transform.order;
  const auto pass = [&](double hz, bool is_highpass) {
    return butterworth(hz, rate_hz, transform.order / 2, is_highpass);
  };
  std::vector<FilterStage> stages;
  if (transform.design == FilterDesign::fir) {
    stages.push_back({windowed(transform, rate_hz, warnings), too_short});
  } else {
    if (transform.lowpass_hz) stages.push_back({pass(*transform.lowpass_hz, false), too_short});
    if (transform.highpass_hz) stages.push_back({pass(*transform.highpass_hz, true), too_short});
  }
  if (has_stop_band(transform)) {
    stages.push_back(
        {pass(transform.notch->hz, false), too_short, pass(*transform.notch->upper_hz, true)});
    warn_of_band(*transform.notch, stages.back(), rate_hz, warnings);
  } else if (transform.notch) {
    stages.push_back(narrow_notch(transform.notch->hz, rate_hz));
  }
  return stages;
}

std::vector<FilterStage> design_filters(const Transform& transform, const TimeAxis& axis,
                                        std::vector<std::string>& warnings) {
  check_order_fits(transform, axis);
  std::vector<FilterStage> stages = design_filters(transform, axis.rate_hz, warnings);
  if (transform.notch && axis.times_ms.size() <= stages.back().too_short) {
    refuse_data(
        "the epoch is too short for a narrow notch: it has {} samples, and needs more than {}; "
        "stop a band, as in --notch {:g}:{:g} --order 8, or put the notch into a pipeline",
        axis.times_ms.size(), stages.back().too_short, transform.notch->hz * 0.8,
        std::min(transform.notch->hz * 1.2, std::midpoint(transform.notch->hz, axis.rate_hz / 2)));
  }
  return stages;
}

DesignedFilter design_detectors_lowpass(double cutoff_hz, double rate_hz, std::size_t samples,
                                        std::vector<std::string>& warnings) {
  constexpr int order = 13;
  constexpr std::size_t too_short = std::size_t{3} * 2 * order;
  constexpr std::string_view remedy = "use a filter step, which changes the data";
  check_cutoff(cutoff_hz, rate_hz);
  if (samples <= too_short)
    refuse_data("lowpass needs epochs of more than {} samples, and these have {}; leave it out",
                too_short, samples);
  const double shoulder_hz = WindowedSinc(0, cutoff_hz, rate_hz, order).shoulder_hz(0, rate_hz / 2);
  const double design_hz = std::min(adjusted_hz(cutoff_hz, shoulder_hz, false), rate_hz / 2);
  if (design_hz <= 0)
    refuse_data(
        "lowpass {} is too low for ERPLAB's short filter at {:g} Hz; give about {:.0f}, resample "
        "first, or {}",
        cutoff_hz, rate_hz, 0.06 * rate_hz, remedy);
  const FilterStage stage{
      {.taps = WindowedSinc(0, design_hz, rate_hz, order).taps(), .order = order}};
  const double true_hz =
      frequency_of_gain(stage, rate_hz, 0.5, 0, rate_hz / 2).value_or(rate_hz / 2);
  if (std::abs(true_hz - cutoff_hz) > 0.1 * cutoff_hz)
    warnings.push_back(
        fmt::format("as in ERPLAB, lowpass {} really halves the amplitude at {:.1f} Hz; for an "
                    "exact cutoff, {}",
                    cutoff_hz, true_hz, remedy));
  return stage.filter;
}

double half_power_hz(double cutoff_hz, int order, double rate_hz, bool is_highpass) {
  const double ratio = std::pow(std::numbers::sqrt2 - 1, (is_highpass ? -1.0 : 1.0) / order);
  return rate_hz / pi * std::atan(ratio * std::tan(pi * cutoff_hz / rate_hz));
}

// One pass has the gain 1 - exp(-d² / 2σ²) at a distance d, and two have its square.
double notch_width_hz(double rate_hz, double gain) {
  const double sd_hz = rate_hz / (2 * pi * notch_sd_samples);
  return 2 * sd_hz * std::sqrt(-2 * std::log(1 - std::sqrt(gain)));
}

double gain_at(const FilterStage& stage, double hz, double rate_hz) {
  const auto gain_of = [&](const DesignedFilter& filter) {
    if (!filter.taps.empty()) return squared_gain(filter.taps, hz / rate_hz);
    const double ratio = std::tan(pi * hz / rate_hz) / filter.sections.front().gain;
    return 1 / (1 + std::pow(ratio, (filter.is_highpass ? -2 : 2) * filter.order));
  };
  return gain_of(stage.filter) + (stage.added ? gain_of(*stage.added) : 0);
}

double middle_hz(const Notch& band, double rate_hz) {
  const double product = std::tan(pi * band.hz / rate_hz) * std::tan(pi * *band.upper_hz / rate_hz);
  return rate_hz / pi * std::atan(std::sqrt(product));
}

std::optional<double> frequency_of_gain(const FilterStage& stage, double rate_hz, double gain,
                                        double from_hz, double to_hz) {
  const auto is_above = [&](double hz) { return gain_at(stage, hz, rate_hz) > gain; };
  // The response has no detail that is narrower than rate / taps.
  const int steps = 4 * static_cast<int>(stage.filter.taps.size()) + 1;
  const double step_hz = (to_hz - from_hz) / steps;
  int step = 0;
  while (step <= steps && is_above(from_hz + step * step_hz)) ++step;
  if (step == 0 || step > steps) return std::nullopt;
  double above_hz = from_hz + (step - 1) * step_hz;
  double below_hz = from_hz + step * step_hz;
  for (int halving = 0; halving < 30; ++halving) {
    const double between_hz = std::midpoint(above_hz, below_hz);
    (is_above(between_hz) ? above_hz : below_hz) = between_hz;
  }
  return above_hz;
}

}  // namespace erpmeter::engine
