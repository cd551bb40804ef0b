#include "engine/merp/conditioning.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace erpmeter::engine {
namespace {

// The size of a third-order Butterworth filter's response.
double butterworth_gain(const detail::merp::Conditioning& conditioning, double hz) {
  const auto falling = [](double ratio) { return 1 / std::sqrt(1 + std::pow(ratio, 6)); };
  const double low = conditioning.lowpass_hz > 0 ? falling(hz / conditioning.lowpass_hz) : 1;
  if (conditioning.highpass_hz == 0) return low;
  return hz == 0 ? 0 : low * falling(conditioning.highpass_hz / hz);
}

}  // namespace

// Scaling an unpadded DFT is a circular convolution, which at these lengths needs no FFT.
Conditioner::Conditioner(const detail::merp::Conditioning& conditioning, std::size_t samples,
                         double rate_hz)
    : smoothing_(conditioning.smoothing) {
  if (conditioning.lowpass_hz == 0 && conditioning.highpass_hz == 0) return;
  const auto count = static_cast<double>(samples);
  std::vector<double> cosines(samples);
  for (std::size_t i = 0; i < samples; ++i)
    cosines[i] = std::cos(2 * std::numbers::pi * static_cast<double>(i) / count);
  impulse_response_.resize(samples);
  for (std::size_t k = 0; k < samples; ++k) {
    const double gain = butterworth_gain(
        conditioning, static_cast<double>(std::min(k, samples - k)) * rate_hz / count);
    for (std::size_t lag = 0; lag < samples; ++lag)
      impulse_response_[lag] += gain * cosines[k * lag % samples] / count;
  }
}

void Conditioner::apply(std::span<double> counts) const {
  const std::ptrdiff_t size = std::ssize(counts);
  if (!impulse_response_.empty()) {
    std::vector<double> twice(counts.begin(), counts.end());
    twice.insert(twice.end(), counts.begin(), counts.end());
    for (std::ptrdiff_t i = 0; i < size; ++i)
      counts[i] = std::round(std::inner_product(impulse_response_.begin(), impulse_response_.end(),
                                                twice.begin() + i, 0.0));
  }
  if (smoothing_ == 0) return;
  std::vector<double> sums(size + 1);
  std::partial_sum(counts.begin(), counts.end(), sums.begin() + 1);
  for (std::ptrdiff_t i = 0; i < size; ++i) {
    const std::ptrdiff_t reach = std::min({smoothing_, i, size - 1 - i});
    counts[i] =
        std::trunc((sums[i + reach + 1] - sums[i - reach]) / static_cast<double>(2 * reach + 1));
  }
}

}  // namespace erpmeter::engine
