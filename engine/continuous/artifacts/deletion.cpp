#include "engine/continuous/artifacts/deletion.hpp"

#include <cmath>

#include "engine/continuous/artifacts/spans.hpp"

namespace erpmeter::engine {
namespace {

// Latencies count from 1, so a span has those from first + 1 to end().
class Renumbering {
 public:
  explicit Renumbering(const Segments& spans) : spans_(spans) {
    for (const Segment span : spans)
      removed_before_.push_back(removed_before_.back() + static_cast<double>(span.count));
  }

  // The span that has that latency, or comes within `reach` of it.
  [[nodiscard]] std::optional<std::size_t> span_at(double latency, double reach = 0) const {
    const std::size_t next = next_span(latency - reach);
    const bool is_inside =
        next < spans_.size() && latency + reach >= static_cast<double>(spans_[next].first + 1);
    return is_inside ? std::optional(next) : std::nullopt;
  }
  // For one within a span, that of the sample after it.
  [[nodiscard]] double moved(double latency) const {
    const std::optional<std::size_t> span = span_at(latency);
    return span ? boundary_of(*span) + 0.5 : latency - removed_before_[next_span(latency)];
  }
  [[nodiscard]] double boundary_of(std::size_t span) const {
    return static_cast<double>(spans_[span].first) + 0.5 - removed_before_[span];
  }

 private:
  [[nodiscard]] std::size_t next_span(double latency) const {
    return std::ranges::lower_bound(spans_, latency, {},
                                    [](Segment span) { return static_cast<double>(span.end()); }) -
           spans_.begin();
  }

  const Segments& spans_;
  std::vector<double> removed_before_{0};
};

Events events_without(const Segments& spans, const Renumbering& renumbering, Events events) {
  Events kept;
  for (std::size_t i = 0; i < spans.size(); ++i)
    kept.push_back({{"boundary", renumbering.boundary_of(i), static_cast<double>(spans[i].count)}});
  for (Event& event : events) {
    if (const auto span = renumbering.span_at(event.latency, 0.5); span && event.is_boundary()) {
      kept[*span].duration += std::fmax(event.duration, 0);
      continue;
    }
    const double latency = renumbering.moved(event.latency);
    // What is left of a bad stretch is still bad.
    if (event.is_bad) event.duration = renumbering.moved(event.latency + event.duration) - latency;
    if (renumbering.span_at(event.latency) && !(event.is_bad && event.duration > 0)) continue;
    kept.emplace_back(std::move(event)).latency = latency;
  }
  return kept;
}

void note_spans(const DeletionAudit& audit, Eeg& eeg) {
  constexpr std::size_t spans_per_line = 8;
  eeg.note(fmt::format("deleted {:.1f} of {:.1f} s{}",
                       static_cast<double>(samples_in(audit.spans)) / audit.rate_hz,
                       static_cast<double>(audit.samples) / audit.rate_hz,
                       audit.spans.empty() ? "" : ", at these samples:"));
  Texts line;
  for (const Segment& span : audit.spans) {
    line.push_back(fmt::format("{}-{}", span.first + 1, span.end()));
    if (line.size() == spans_per_line || &span == &audit.spans.back())
      eeg.note(fmt::format("{}", fmt::join(std::exchange(line, {}), " ")));
  }
}

}  // namespace

DeletionAudit delete_spans(const Segments& spans, Eeg& eeg, Texts& warnings) {
  constexpr double adjacent = 2;
  DeletionAudit audit{"", false, eeg.signal.rate_hz, eeg.signal.samples,
                      joined_spans(spans, adjacent)};
  note_spans(audit, eeg);
  // No window has a segment's first sample, so that one is left even if all of them fail.
  const Segments kept = all_but(audit.spans, audit.samples);
  if (longer_than(1, kept).empty())
    refuse_data(
        "it would delete the whole recording, samples 1-{}; raise the threshold, leave out bad "
        "channels, or put a high-pass filter first",
        audit.samples);
  if (eeg.list) warnings.emplace_back("its event list is dropped; assign bins after this step");

  const Renumbering renumbering(audit.spans);
  Events& events = eeg.events_to_edit();
  events = events_without(audit.spans, renumbering, std::move(events));
  for (double& start_s : eeg.run_starts_s)
    start_s = (renumbering.moved(start_s * audit.rate_hz + 1) - 1) / audit.rate_hz;
  eeg.signal = spliced(eeg.signal, kept);
  tidy(events, eeg.signal.samples, warnings);
  return audit;
}

}  // namespace erpmeter::engine
