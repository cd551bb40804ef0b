#include "engine/continuous/artifacts/spans.hpp"

#include <cmath>

#include "engine/continuous/artifacts/scans.hpp"
#include "engine/continuous/signal/filtering.hpp"
#include "engine/continuous/signal/spatial.hpp"

namespace erpmeter::engine {
namespace {

void warn_of_absent_types(const Texts& types, const Events& events, Texts& warnings) {
  Texts absent;
  std::ranges::copy_if(types, std::back_inserter(absent), [&](const std::string& type) {
    const EventTypes wanted({type});
    return std::ranges::none_of(events, [&](const Event& event) { return wanted.includes(event); });
  });
  if (!absent.empty())
    warnings.push_back(
        fmt::format("no event has the type {:.200}", fmt::format("{}", fmt::join(absent, " or "))));
}

// The samples of the events that end a break.
std::vector<double> anchors_of(const DeleteBreaks& step, const Events& events, Texts& warnings) {
  const bool are_listed = !step.events.empty();
  const Texts types = event_types_in(are_listed ? step.events : step.ignored);
  const EventTypes listed(types);
  std::vector<double> anchors;
  for (const Event& event : events) {
    if (listed.includes(event) == are_listed && !(step.ignores_boundaries && event.is_boundary()))
      anchors.push_back(std::round(event.latency));
  }
  if (anchors.empty())
    refuse_data(
        "no event is left to end a break, so all would be deleted; choose from those present: {}",
        types_present(events));
  warn_of_absent_types(types, events, warnings);
  return anchors;
}

// Judges the channels of one window at a time.
class WindowJudge {
 public:
  WindowJudge(const Executor& executor, const RejectContinuous& step, std::size_t channels)
      : executor_(executor),
        step_(step),
        lowest_(channels),
        highest_(channels),
        sums_(channels),
        squares_(channels) {}

  struct Verdict {
    bool fails = false;
    bool has_gap = false;
    std::uint16_t channel = 0;  // the last that fails
  };

  Verdict judge(const float* frames, std::size_t count) {
    executor_.frame_kernels().summarize(
        frames, count, sums_.size(),
        {lowest_.data(), highest_.data(), sums_.data(), squares_.data()});
    Verdict verdict;
    int failures = 0;
    for (std::size_t c = 0; c < sums_.size(); ++c) {
      if (!std::isfinite(sums_[c])) return {true, true, static_cast<std::uint16_t>(c)};
      if (fails(c, static_cast<double>(count)))
        verdict = {++failures >= step_.least_channels, false, static_cast<std::uint16_t>(c)};
    }
    return verdict;
  }

 private:
  [[nodiscard]] bool fails(std::size_t c, double count) const {
    const double low = step_.threshold.low();
    const double high = step_.threshold.high();
    const double mean = sums_[c] / count;
    const double level = step_.demeans ? mean : 0;
    const double squares = squares_[c] - level * sums_[c];
    switch (step_.test) {
      case WindowTest::peak_to_peak:
        return highest_[c] - lowest_[c] > high;
      case WindowTest::extreme:
        return lowest_[c] - level <= low || highest_[c] - level >= high;
      case WindowTest::rms:
        return std::sqrt(squares / count) > high;
      case WindowTest::rssq:
        return std::sqrt(squares) > high;
      case WindowTest::mean:
        break;
    }
    return mean <= low || mean >= high;
  }

  const Executor& executor_;
  const RejectContinuous& step_;
  std::vector<double> lowest_;
  std::vector<double> highest_;
  std::vector<double> sums_;
  std::vector<double> squares_;
};

// As in ERPLAB, each is one sample short at its start.
struct MovingWindows {
  Segment segment;
  std::size_t width;
  std::size_t stride;

  [[nodiscard]] std::size_t count() const {
    return segment.count < width ? 0 : (segment.count - width) / stride + 1;
  }
  [[nodiscard]] Segment at(std::size_t index) const {
    return {segment.first + index * stride + 1, width - 1};
  }
  [[nodiscard]] std::size_t untested() const {
    return segment.count - (count() == 0 ? 0 : width + (count() - 1) * std::min(stride, width));
  }
};

std::vector<WindowJudge::Verdict> judge_all(const Executor& executor, const RejectContinuous& step,
                                            const Signal& signal, const MovingWindows& windows) {
  std::vector<WindowJudge::Verdict> verdicts(windows.count());
  const std::size_t channels = signal.channels.size();
  const std::size_t loaded_together = std::max(block_frames, windows.width) / windows.stride + 1;
  executor.for_each_piece(
      verdicts.size(), loaded_together, [&](std::size_t first, std::size_t end) {
        WindowJudge judge(executor, step, channels);
        for (; first < end; first += loaded_together) {
          const std::size_t last = std::min(first + loaded_together, end) - 1;
          const std::size_t start = windows.at(first).first;
          const Buffer<float> frames = signal.frames(start, windows.at(last).end() - start);
          for (std::size_t i = first; i <= last; ++i)
            verdicts[i] =
                judge.judge(&frames[(windows.at(i).first - start) * channels], windows.at(i).count);
        }
      });
  return verdicts;
}

Segments failing_windows(const Executor& executor, const RejectContinuous& step,
                         const Signal& tested, Eeg& eeg, Texts& warnings) {
  const Segments segments = eeg.segments();
  const std::size_t longest = std::ranges::max(segments, {}, &Segment::count).count;
  const std::size_t width = window_samples(step.width_ms, tested.rate_hz, longest);
  const std::size_t stride = stride_samples(step.stride_ms, tested.rate_hz, longest);
  Segments spans;
  std::size_t untested = 0;
  std::size_t with_gaps = 0;
  std::size_t tests = 0;
  std::vector<std::size_t> failures(tested.channels.size());
  for (const Segment segment : segments) {
    const MovingWindows windows{segment, width, stride};
    const std::vector<WindowJudge::Verdict> verdicts = judge_all(executor, step, tested, windows);
    for (std::size_t i = 0; i < verdicts.size(); ++i) {
      if (!verdicts[i].fails) continue;
      spans.push_back(windows.at(i));
      ++failures[verdicts[i].channel];
      with_gaps += verdicts[i].has_gap ? 1 : 0;
    }
    tests += verdicts.size();
    untested += windows.untested();
  }
  if (2 * spans.size() > tests)
    warnings.push_back(
        fmt::format("{} of its {} fail, many at channel {}; raise the threshold, or leave that "
                    "channel out if it is bad",
                    spans.size(), counted(tests, "window"),
                    tested.channels[std::ranges::max_element(failures) - failures.begin()].label));
  if (with_gaps > 0)
    warnings.push_back(fmt::format("rejected {} with samples that are not finite numbers",
                                   counted(with_gaps, "window")));
  const std::string note = fmt::format("as in ERPLAB, its windows leave {:.3g} s untested",
                                       static_cast<double>(untested) / tested.rate_hz);
  if (untested > 0) eeg.note(note);
  if (untested * 10 > tested.samples)
    warnings.push_back(note + "; a shorter width or stride tests more");
  return spans;
}

}  // namespace

Segments joined_spans(const Segments& spans, double gap) {
  Segments joined;
  for (const Segment span : spans) {
    if (joined.empty() ||
        static_cast<double>(span.first + 1) - static_cast<double>(joined.back().end()) >= gap) {
      joined.push_back(span);
    } else {
      joined.back().count = std::max(joined.back().end(), span.end()) - joined.back().first;
    }
  }
  return joined;
}

Segments find_breaks(const DeleteBreaks& step, const Eeg& eeg, Texts& warnings) {
  const double rate_hz = eeg.signal.rate_hz;
  const auto whole_samples = [&](double ms) { return std::round(ms * (rate_hz / 1000)); };
  const double shortest = whole_samples(step.threshold_ms);
  const double before = whole_samples(step.before_ms);
  const double after = whole_samples(step.after_ms);
  // With less, joining the spans would take the event between them.
  constexpr double least_buffer = 3;
  if (std::min(before, after) < least_buffer)
    refuse_data("before and after must each keep three samples of an event; give {:g} ms or more",
                std::ceil(least_buffer * 1000 / rate_hz));

  const std::vector<double> anchors = anchors_of(step, eeg.events(), warnings);
  const auto end = static_cast<double>(eeg.signal.samples);
  Segments spans;
  const auto add = [&](double first, double last) {
    if (first <= last)
      spans.push_back(
          {static_cast<std::size_t>(first - 1), static_cast<std::size_t>(last - first + 1)});
  };
  if (anchors.front() - 1 >= shortest) add(1, anchors.front() - before);
  for (std::size_t i = 1; i < anchors.size(); ++i) {
    if (anchors[i] - anchors[i - 1] >= shortest && anchors[i - 1] + after < anchors[i] - before)
      add(anchors[i - 1] + after, anchors[i] - before);
  }
  if (end - anchors.back() >= shortest) add(anchors.back() + after, end);
  return joined_spans(spans, 5);
}

Segments find_bad_stretches(const Executor& executor, const RejectContinuous& step, Eeg& eeg,
                            Warnings& warnings) {
  const std::vector<bool> chosen = chosen_channels(eeg.signal, step.channels, warnings.once);
  if (const auto count = std::ranges::count(chosen, true); step.least_channels > count)
    refuse_data("min_channels {} is more than the {} that are tested; lower it",
                step.least_channels, count);
  eeg.signal = cheap_to_load(executor, eeg.signal, eeg.segments());
  Signal tested = only_channels(eeg.signal, chosen);
  if (step.order) {
    Transform band = step.band();
    band.filter_channels = "all";  // which also says that no ERP is at stake
    tested = cheap_to_load(executor, filtered(executor, tested, eeg.segments(), band, warnings),
                           eeg.segments());
  }
  Segments spans = failing_windows(executor, step, tested, eeg, warnings.about_file);

  const auto whole_samples = [&](double ms) { return std::floor(ms * tested.rate_hz / 1000); };
  if (step.join_ms) spans = joined_spans(spans, whole_samples(*step.join_ms));
  if (step.shortest_ms)
    spans = longer_than(static_cast<std::size_t>(whole_samples(*step.shortest_ms)) + 1, spans);
  const auto margin = static_cast<std::size_t>(whole_samples(step.widen_ms.value_or(0)));
  for (Segment& span : spans) {
    const std::size_t first = span.first - std::min(span.first, margin);
    span = {first, std::min(span.end() + margin, tested.samples) - first};
  }
  return spans;
}

}  // namespace erpmeter::engine
