#include "engine/continuous/detection.hpp"

#include <cmath>

#include "engine/continuous/signal/spatial.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

enum class Verdict : std::uint8_t { clean, artifact, gap };

// An end may lie two samples outside, so that -200 to 800 fits an epoch of -199.2 to 796.9.
Segment test_period(const std::optional<Window>& window, const Epoching& epoching) {
  if (!window) return {0, epoching.length()};
  const auto place_of = [&](double ms) {
    return std::round(ms / 1000 * epoching.axis.rate_hz) -
           static_cast<double>(epoching.first_sample);
  };
  const auto last = static_cast<double>(epoching.length() - 1);
  const double from = place_of(window->start_ms);
  const double to = place_of(*window->end_ms);
  if (from < -2 || to > last + 2 || std::min(to, last) <= std::max(from, 0.0))
    refuse_data("window {} must hold two samples or more, within the epoch of {:g} to {:g} ms",
                to_text(*window), epoching.axis.times_ms.front(), epoching.axis.times_ms.back());
  const auto first = static_cast<std::size_t>(std::max(from, 0.0));
  return {first, static_cast<std::size_t>(std::min(to, last)) - first + 1};
}

// Only those that fit wholly, as in ERPLAB.
Segments moving_windows(const DetectArtifacts& step, Segment period, double rate_hz) {
  const double width = std::floor(step.width_ms * rate_hz / 1000);
  const double stride = std::floor(step.stride_ms * rate_hz / 1000);
  const auto samples = static_cast<double>(period.count);
  if (width < 2 || width > samples)
    refuse_data("width {} does not fit; give one from {:g} to {:g} ms", step.width_ms,
                std::ceil(2000 / rate_hz), std::floor(samples * 1000 / rate_hz));
  if (stride < 1)
    refuse_data("stride {} is less than a sample; give {:g} ms or more", step.stride_ms,
                std::ceil(1000 / rate_hz));
  Segments windows;
  for (Segment window{period.first, static_cast<std::size_t>(width)}; window.end() <= period.end();
       window.first += static_cast<std::size_t>(std::min(stride, samples)))
    windows.push_back(window);
  return windows;
}

void note_untested(const Segments& windows, Segment period, Eeg& eeg, Texts& warnings) {
  std::size_t untested = period.end() - windows.back().end();
  for (std::size_t i = 1; i < windows.size(); ++i)
    untested += windows[i].first - std::min(windows[i].first, windows[i - 1].end());
  if (untested == 0) return;
  const std::string note =
      fmt::format("as in ERPLAB, its windows leave {:.0f} ms of each epoch untested",
                  static_cast<double>(untested) * 1000 / eeg.signal.rate_hz);
  eeg.description.history.push_back("%     " + note);
  if (untested * 10 > period.count) warnings.push_back(note + "; a shorter stride tests more");
}

// Gives each channel of one epoch its verdict.
void judge(const Executor& executor, const DetectArtifacts& step, const Segments& windows,
           const float* frames, std::span<Verdict> verdicts) {
  const std::size_t channels = verdicts.size();
  std::vector<double> lowest(channels);
  std::vector<double> highest(channels);
  const double low = step.low();
  const double high = step.high();
  for (const Segment window : windows) {
    executor.frame_kernels().extremes(frames + window.first * channels, window.count, channels,
                                      lowest.data(), highest.data());
    for (std::size_t c = 0; c < channels; ++c) {
      const bool fails = step.test == ArtifactTest::threshold
                             ? lowest[c] <= low || highest[c] >= high
                             : highest[c] - lowest[c] > high;
      if (fails) verdicts[c] = std::max(verdicts[c], Verdict::artifact);
      if (std::isnan(highest[c])) verdicts[c] = Verdict::gap;
    }
  }
}

}  // namespace

void detect_artifacts(const Executor& executor, const DetectArtifacts& step, Eeg& eeg,
                      Warnings& warnings) {
  Epoching& epoching = *eeg.epoching;
  const std::vector<bool> chosen = chosen_channels(eeg.signal, step.channels, warnings.once);
  const Segment period = test_period(step.window, epoching);
  const Segments windows = step.test == ArtifactTest::threshold
                               ? Segments{period}
                               : moving_windows(step, period, eeg.signal.rate_hz);
  note_untested(windows, period, eeg, warnings.once);

  eeg.signal = cheap_to_load(executor, eeg.signal, eeg.segments());
  const std::size_t channels = chosen.size();
  std::vector<Verdict> verdicts(epoching.cuts.size() * channels);
  constexpr std::size_t epochs_per_grain = 8;
  executor.for_each_piece(
      epoching.cuts.size(), epochs_per_grain, [&](std::size_t first, std::size_t end) {
        for (std::size_t epoch = first; epoch < end; ++epoch)
          judge(executor, step, windows,
                eeg.signal.frames(epoch * epoching.length(), epoching.length()).data(),
                {verdicts.data() + epoch * channels, channels});
      });

  unsigned flags = 0;
  for (const double flag : step.flags) flags |= 1U << static_cast<int>(flag - 1);
  std::set<std::size_t> with_gaps;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (verdicts[i] == Verdict::clean || !chosen[i % channels]) continue;
    Epoching::Cut& cut = epoching.cuts[i / channels];
    cut.is_marked = true;
    cut.marked_channels.push_back(eeg.signal.channels[i % channels].label);
    eeg.list->rows[cut.home].flag |= flags;
    if (verdicts[i] == Verdict::gap) with_gaps.insert(i / channels);
  }
  if (!with_gaps.empty())
    warnings.about_file.push_back(fmt::format("marked {} with samples that are not finite numbers",
                                              counted(with_gaps.size(), "epoch")));
}

}  // namespace erpmeter::engine
