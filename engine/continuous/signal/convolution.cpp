#include "engine/continuous/signal/convolution.hpp"

#include <bit>
#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/limits.hpp"

namespace erpmeter::engine {
namespace {

// What lies beyond a segment's ends.
enum class Ends : std::uint8_t { repeated, reflected };

// A symmetric response, at the raised rate, in the form that the kernel takes.
class PhaseTable {
 public:
  PhaseTable(const std::vector<double>& response, RateRatio ratio) : ratio_(ratio) {
    const int half = static_cast<int>(response.size() / 2);
    reach_back_ = half / ratio.up;
    length_ = reach_back_ + 1 + (half + ratio.up - 1) / ratio.up;
    margin_ = (cpu::Polyphase::outputs_together - 1) * ((ratio.down + ratio.up - 1) / ratio.up);
    for (int phase = 0; phase < ratio.up; ++phase) {
      double& sum = sums_.emplace_back();
      for (int i = -margin_; i < length_ + margin_; ++i) {
        const int lag = phase + (reach_back_ - i) * ratio.up;
        const double tap = std::abs(lag) <= half ? response[half + lag] : 0;
        taps_.push_back(static_cast<float>(tap));
        sum += tap;
      }
    }
  }

  [[nodiscard]] cpu::Polyphase view() const {
    return {ratio_.up, ratio_.down, length_, margin_, taps_.data(), sums_.data()};
  }
  // Of the frames that an output of a segment needs. They may lie beyond the segment.
  [[nodiscard]] std::ptrdiff_t first_input(std::size_t output) const {
    return static_cast<std::ptrdiff_t>(output * ratio_.down / ratio_.up) - reach_back_;
  }
  [[nodiscard]] std::ptrdiff_t end_of_input(std::size_t output) const {
    return first_input(output) + length_;
  }
  [[nodiscard]] int phase_of(std::size_t output) const {
    return static_cast<int>(output * ratio_.down % ratio_.up);
  }
  // Its input stays in cache, and it divides a block.
  [[nodiscard]] std::size_t outputs_per_stretch() const {
    return std::clamp<std::size_t>(std::bit_floor(block_frames / 2 * ratio_.up / ratio_.down),
                                   cpu::Polyphase::outputs_together, block_frames);
  }

 private:
  RateRatio ratio_;
  int reach_back_;
  int length_;
  int margin_;
  std::vector<float> taps_;
  std::vector<double> sums_;
};

// Outputs are computed in fixed stretches of each segment, as their last bit depends on the level
// that the kernel takes out. So no sample depends on the range that it was asked for with.
struct Convolution {
  const Executor& executor;
  Signal source;
  Segments old_segments;
  Segments new_segments;
  PhaseTable table;
  Ends ends;
  std::size_t too_short;

  // The frames around the last stretch, of which the next needs the last few again.
  struct Window {
    std::ptrdiff_t first = 0;
    std::ptrdiff_t end = 0;
    Buffer<float> frames{};
    Buffer<float> scratch{};
  };

  void load(Segment range, float* frames) const {
    for_each_overlap(new_segments, range, [&](std::size_t index, Segment part) {
      float* destination = frames + (part.first - range.first) * source.channels.size();
      if (old_segments[index].count <= too_short)
        return source.load(part.first, part.count, destination);
      load_in_segment(index, {part.first - new_segments[index].first, part.count}, destination);
    });
  }

  void load_in_segment(std::size_t index, Segment wanted, float* frames) const {
    const std::size_t channels = source.channels.size();
    const std::size_t step = table.outputs_per_stretch();
    Window window;
    Buffer<float> spare;
    for (std::size_t first = wanted.first / step * step; first < wanted.end(); first += step) {
      const Segment stretch{first, std::min(step, new_segments[index].count - first)};
      if (first >= wanted.first && stretch.end() <= wanted.end()) {
        convolve(old_segments[index], stretch, window, frames + (first - wanted.first) * channels);
        continue;
      }
      spare.resize(stretch.count * channels);
      convolve(old_segments[index], stretch, window, spare.data());
      const std::size_t from = std::max(first, wanted.first);
      std::copy_n(spare.data() + (from - first) * channels,
                  (std::min(stretch.end(), wanted.end()) - from) * channels,
                  frames + (from - wanted.first) * channels);
    }
  }

  void convolve(Segment segment, Segment outputs, Window& window, float* frames) const {
    move_window(segment, table.first_input(outputs.first), table.end_of_input(outputs.end() - 1),
                window);
    const auto count = static_cast<std::size_t>(window.end - window.first);
    const std::size_t channels = source.channels.size();
    window.scratch.resize(count * 2 * executor.lane_width());
    if (executor.frame_kernels().convolve(table.view(), table.phase_of(outputs.first),
                                          window.frames.data(), count, frames, outputs.count,
                                          channels, window.scratch.data()))
      return;
    const std::size_t before = std::max<std::ptrdiff_t>(-window.first, 0);
    refuse_gap(source, segment.first + std::max<std::ptrdiff_t>(window.first, 0),
               std::span(window.frames).subspan(before * channels),
               ends == Ends::repeated ? "resampled" : "filtered");
  }

  void move_window(Segment segment, std::ptrdiff_t first, std::ptrdiff_t end,
                   Window& window) const {
    const auto channels = std::ssize(source.channels);
    const auto length = static_cast<std::ptrdiff_t>(segment.count);
    const std::ptrdiff_t kept = window.frames.empty() ? 0 : window.end - first;
    if (kept > 0 && first > window.first)
      std::copy(window.frames.end() - kept * channels, window.frames.end(), window.frames.begin());
    window.frames.resize((end - first) * channels);
    window.first = first;
    window.end = end;
    const auto frame = [&](std::ptrdiff_t i) {
      return window.frames.data() + (i - first) * channels;
    };

    const std::ptrdiff_t from =
        std::max<std::ptrdiff_t>(first + std::max<std::ptrdiff_t>(kept, 0), 0);
    if (const std::ptrdiff_t to = std::min(end, length); from < to)
      source.load(segment.first + from, to - from, frame(from));
    const auto extend = [&](std::ptrdiff_t beyond, std::ptrdiff_t edge) {
      const float* mirrored = frame(ends == Ends::reflected ? 2 * edge - beyond : edge);
      std::transform(
          frame(edge), frame(edge) + channels, mirrored, frame(beyond),
          [](double at_edge, double inside) { return static_cast<float>(2 * at_edge - inside); });
    };
    for (std::ptrdiff_t i = first; i < 0; ++i) extend(i, 0);
    for (std::ptrdiff_t i = length; i < end; ++i) extend(i, length - 1);
  }
};

Signal signal_of(Convolution convolution, double rate_hz) {
  const auto shared = std::make_shared<const Convolution>(std::move(convolution));
  return {shared->source.channels, rate_hz, shared->new_segments.back().end(),
          [shared](std::size_t first, std::size_t count, float* frames) {
            shared->load({first, count}, frames);
          },
          true};
}

// Half the amplitude is at 90% of the lower Nyquist frequency, in a transition band of 20%.
std::vector<double> resampling_response(RateRatio ratio) {
  using std::numbers::pi;
  constexpr double kaiser_beta = 5;
  const double factor = std::max(ratio.up, ratio.down);
  const double attenuation_db = -20 * std::log10(0.002);
  const auto half =
      static_cast<int>(std::ceil((1 + (attenuation_db - 8) * factor / (2.285 * 0.2 * pi)) / 2));
  std::vector<double> response;
  for (int i = -half; i <= half; ++i) {
    const double angle = pi * 0.9 * i / factor;
    const double share = static_cast<double>(i) / half;
    response.push_back((i == 0 ? 1 : std::sin(angle) / angle) *
                       boost::math::cyl_bessel_i(0, kaiser_beta * std::sqrt(1 - share * share)));
  }
  const double scale = ratio.up / std::accumulate(response.begin(), response.end(), 0.0);
  for (double& tap : response) tap *= scale;
  return response;
}

}  // namespace

Signal fir_filtered(const Executor& executor, const Signal& signal, const Segments& segments,
                    const std::vector<double>& taps, std::size_t too_short) {
  // The two passes are one with the autocorrelation of the taps.
  const std::size_t reach = taps.size() - 1;
  std::vector<double> response(2 * reach + 1);
  for (std::size_t lag = 0; lag <= reach; ++lag) {
    response[reach - lag] = response[reach + lag] = std::inner_product(
        taps.begin() + static_cast<std::ptrdiff_t>(lag), taps.end(), taps.begin(), 0.0);
  }
  return signal_of({executor, cheap_to_load(executor, signal, segments), segments, segments,
                    PhaseTable(response, {}), Ends::reflected, too_short},
                   signal.rate_hz);
}

RateRatio RateRatio::between(double old_hz, double new_hz) {
  constexpr int most = 10'000;
  const double ratio = new_hz / old_hz;
  for (int down = 1; down <= most && ratio * down < most + 0.5; ++down) {
    const double up = std::round(ratio * down);
    if (up >= 1 && std::abs(up - ratio * down) <= 1e-12 * up) return {static_cast<int>(up), down};
  }
  refuse_data(
      "{} Hz cannot be had from {} Hz, as their ratio is no fraction of numbers up to {}; choose a "
      "rate such as {}",
      new_hz, old_hz, most, old_hz / std::clamp(std::round(old_hz / new_hz), 1.0, 1.0 * most));
}

Segments RateRatio::resampled(const Segments& segments) const {
  Segments moved;
  for (const Segment segment : segments)
    moved.push_back(
        {moved.empty() ? 0 : moved.back().end(), (segment.count * up + down - 1) / down});
  if (moved.back().end() > most_recorded_samples)
    refuse_data("it would have {} samples, and the limit is {}; choose a lower rate",
                moved.back().end(), most_recorded_samples);
  return moved;
}

Signal resampled(const Executor& executor, const Signal& signal, const Segments& segments,
                 double rate_hz) {
  const RateRatio ratio = RateRatio::between(signal.rate_hz, rate_hz);
  return signal_of(
      {executor, cheap_to_load(executor, signal, segments), segments, ratio.resampled(segments),
       PhaseTable(resampling_response(ratio), ratio), Ends::repeated, 0},
      rate_hz);
}

}  // namespace erpmeter::engine
