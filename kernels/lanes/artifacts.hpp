// ERPLAB's tests for artifacts. Each gives a waveform one score, which is higher the worse it is,
// and the stretch that earned it. Comparing that with a threshold is left to the caller.
#pragma once

#include <cstdint>

#include "kernels/lanes/filter.hpp"

namespace erpmeter::lanes {

struct ArtifactScan {
  enum class Score : std::uint8_t {
    distance,   // of a sample from the middle of low and high
    range,      // within a window
    step,       // between the means of a window's halves
    likeness,   // to the shape, at any lag, from 0 to 1
    jump,       // from one sample to the next
    stillness,  // the most differences in a row that lie between low and high
  };

  Score score = Score::distance;
  int epoch_samples = 0;
  Filter lowpass{};  // without taps for none
  int first = 0;     // of the test period
  int samples = 0;
  int width = 0;  // of a window, or of the shape
  int stride = 0;
  double low = 0;
  double high = 0;
  const double* shape = nullptr;

  [[nodiscard]] constexpr int rows() const { return epoch_samples + 2 * lowpass.padding; }
};

// Of several equal scores it keeps the first.
template <class V>
struct WorstStretch {
  V score = V(0.0);
  V first = V(0.0);

  ERPMETER_LANE void offer(V other, V its_first) {
    const Mask<V> is_worse = other > score;
    score = select(is_worse, other, score);
    first = select(is_worse, its_first, first);
  }
};

template <class V>
ERPMETER_LANE V sum_of(Rows<V> wave, int first, int end) {
  V sum(0.0);
  for (int i = first; i < end; ++i) sum = sum + wave[i];
  return sum;
}

// Only windows that fit wholly are tested.
template <class V, class Score>
ERPMETER_LANE WorstStretch<V> worst_window(int samples, int width, int stride, Score score_from) {
  WorstStretch<V> worst;
  for (int first = 0; first + width <= samples; first += stride)
    worst.offer(score_from(first), V(first));
  return worst;
}

template <class V>
ERPMETER_LANE V range_of(Rows<V> window, int width) {
  V lowest = window[0];
  V highest = lowest;
  for (int i = 1; i < width; ++i) {
    lowest = min(lowest, window[i]);
    highest = max(highest, window[i]);
  }
  return highest - lowest;
}

template <class V>
ERPMETER_LANE V step_in(Rows<V> window, int width) {
  const int half = (width + 1) / 2;
  return abs(sum_of(window, 0, half) / V(half) - sum_of(window, half, width) / V(width - half));
}

template <class V>
ERPMETER_LANE WorstStretch<V> longest_stillness(const ArtifactScan& scan, Rows<V> wave) {
  WorstStretch<V> worst;
  V run(0.0);
  for (int i = 1; i < scan.samples; ++i) {
    const V change = wave[i] - wave[i - 1];
    run = keep(change >= V(scan.low) && change <= V(scan.high), run + V(1.0));
    worst.offer(run, V(i) - run);
  }
  return worst;
}

// ERPLAB's template is the shape among zeros, less its mean. So at each lag only the shape needs
// products, and the mean meets a running sum of the samples that the template overlaps.
template <class V>
ERPMETER_LANE WorstStretch<V> best_match(const ArtifactScan& scan, Rows<V> wave) {
  const int samples = scan.samples;
  double shape_sum = 0;
  double shape_squares = 0;
  for (int k = 0; k < scan.width; ++k) {
    shape_sum += scan.shape[k];
    shape_squares += scan.shape[k] * scan.shape[k];
  }
  const double template_mean = shape_sum / samples;
  const V mean = sum_of(wave, 0, samples) / V(samples);
  V squares(0.0);
  for (int i = 0; i < samples; ++i) {
    wave[i] = wave[i] - mean;
    squares = squares + wave[i] * wave[i];
  }

  WorstStretch<V> worst;
  V overlapped(0.0);
  for (int lag = 1 - samples; lag < samples; ++lag) {
    overlapped = lag <= 0 ? overlapped + wave[samples - 1 + lag] : overlapped - wave[lag - 1];
    const int first = (samples + 1) / 2 - 1 - scan.width / 2 + lag;
    V products(0.0);
    for (int k = first < 0 ? -first : 0; k < scan.width && first + k < samples; ++k)
      products = products + V(scan.shape[k]) * wave[first + k];
    worst.offer(abs(products - V(template_mean) * overlapped), V(first));
  }
  const V norms = sqrt(squares * V(shape_squares - shape_sum * template_mean));
  worst.score = keep(norms > V(0.0), worst.score / norms);
  return worst;
}

template <class V>
ERPMETER_LANE WorstStretch<V> scan_period(const ArtifactScan& scan, Rows<V> wave) {
  const auto over_windows = [&](auto score_from) {
    return worst_window<V>(scan.samples, scan.width, scan.stride, score_from);
  };
  switch (scan.score) {
    case ArtifactScan::Score::distance:
      return over_windows([&](int i) { return abs(wave[i] - V((scan.low + scan.high) / 2)); });
    case ArtifactScan::Score::range:
      return over_windows([&](int i) { return range_of(wave.from(i), scan.width); });
    case ArtifactScan::Score::step:
      return over_windows([&](int i) { return step_in(wave.from(i), scan.width); });
    case ArtifactScan::Score::jump:
      return over_windows([&](int i) { return abs(wave[i + 1] - wave[i]); });
    case ArtifactScan::Score::likeness:
      return best_match(scan, wave);
    case ArtifactScan::Score::stillness:
      break;
  }
  return longest_stillness(scan, wave);
}

// The epoch starts at the row after the low-pass's padding, and is overwritten. The stretch counts
// from the start of the period. The score is NaN if a sample in the period is not finite.
template <class V>
ERPMETER_LANE WorstStretch<V> scan_epoch(const ArtifactScan& scan, Rows<V> padded) {
  if (scan.lowpass.tap_count > 0) filter_both_ways(scan.lowpass, padded, scan.epoch_samples);
  const Rows<V> period = padded.from(scan.lowpass.padding + scan.first);
  const V poison = sum_of(period, 0, scan.samples) * V(0.0);
  WorstStretch<V> worst = scan_period(scan, period);
  worst.score = worst.score + poison;
  return worst;
}

}  // namespace erpmeter::lanes
