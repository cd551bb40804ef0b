#include "io/recordings/events.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.hpp"
#include "base/limits.hpp"

namespace erpmeter::io {
namespace {

constexpr double farthest_sample = 2.0 * most_recorded_samples;

// A half goes up on both sides of zero.
double nearest_sample(double time) { return std::floor(time + 0.5); }

}  // namespace

void check_event_count(std::size_t events) {
  if (events > most_events)
    refuse_data("it has more than {} events, which is the limit; save it in parts", most_events);
}

void add_event(RecordingEvent event, engine::Recording& recording) {
  check_event_count(recording.events.size() + 1);
  event.latency = std::clamp(event.latency, -farthest_sample, farthest_sample);
  event.duration = std::clamp(event.duration, 0.0, farthest_sample);
  recording.events.push_back({std::move(event)});
}

RecordingEvent boundary_before(double sample, double lost_samples) {
  return {"boundary", sample + 0.5, lost_samples};
}

void drop_repeated_boundaries(engine::Recording& recording) {
  std::set<double> starts;
  std::erase_if(recording.events, [&](const engine::Event& event) {
    return event.is_boundary() && !starts.insert(std::ceil(event.latency)).second;
  });
}

void warn_of_dropped(std::size_t count, std::string_view which, engine::Recording& recording) {
  if (count > 0)
    recording.description.warnings.push_back(
        fmt::format("dropped {} {}", counted(count, "event"), which));
}

std::string shortest_type(std::string_view text) {
  constexpr std::size_t exact_digits = 15;
  const bool is_plain = text.size() <= exact_digits &&
                        text.find_first_not_of("+-.0123456789") == std::string_view::npos;
  const std::optional<double> number = is_plain ? parse_number(text) : std::nullopt;
  return number ? fmt::format("{}", *number) : std::string(text);
}

bool names_boundary(std::string_view type) {
  const std::string key = lower_ascii(type);
  return key == "boundary" || key == "edge boundary" || key == "bad boundary" || key == "-99";
}

bool names_bad_stretch(std::string_view type) {
  return type.starts_with("BAD") || type == "Bad Interval";
}

double Timeline::end() const {
  return stretches_.empty() ? 0 : stretches_.back().start + stretches_.back().samples;
}

void Timeline::append(double start, std::size_t samples, engine::Recording& recording) {
  constexpr double rounding_noise = 1e-4;
  const auto count = static_cast<double>(samples);
  if (stretches_.empty()) return stretches_.push_back({start, 0, count});
  const double pause = start - end();
  if (std::abs(pause) < rounding_noise) {
    stretches_.back().samples += count;
    return;
  }
  const double next_sample = stretches_.back().first_sample + stretches_.back().samples;
  if (pause > 0.5) add_event(boundary_before(next_sample, std::round(pause)), recording);
  stretches_.push_back({start, next_sample, count});
}

Timeline::Place Timeline::place_of(double time) const {
  const auto next =
      std::upper_bound(stretches_.begin() + 1, stretches_.end(), time + 0.5,
                       [](double when, const Stretch& stretch) { return when < stretch.start; });
  const Stretch& own = next[-1];
  const double offset = nearest_sample(time - own.start);
  if (offset < own.samples || next == stretches_.end()) return {own.first_sample + offset, false};
  return {next->first_sample, next->start - own.start - own.samples > 0.5};
}

std::optional<RecordingEvent> Timeline::event_at(double time, double duration,
                                                 std::string_view type, bool is_bad) const {
  time = std::clamp(time, -farthest_sample, farthest_sample);
  duration = std::clamp(duration, 0.0, farthest_sample);
  // MNE puts a boundary on the next sample and EEGLAB half a sample before, so both round to it.
  if (names_boundary(type))
    return boundary_before(place_of(time + 0.25).sample, std::round(duration));
  Place first = place_of(time);
  const double end = place_of(time + duration).sample;
  // What is left of a bad stretch must still reject.
  if (is_bad && end > std::max(first.sample, 0.0)) first = {std::max(first.sample, 0.0), false};
  if (first.is_in_pause) return std::nullopt;
  return RecordingEvent{shortest_type(type), first.sample + 1, end - first.sample, is_bad};
}

void TriggerScanner::change_to(double value) {
  constexpr double beyond_32_bits = 0x1p32;
  const auto bits =
      static_cast<std::uint32_t>(std::abs(value) < beyond_32_bits ? std::llround(value) : 0);
  value_ = value;
  if (value > 0) used_bits_ |= bits;
  const std::uint32_t before = std::exchange(bits_, bits);
  if (position_ == 0) return;
  const double sample = nearest_sample(static_cast<double>(position_) * spacing_);
  if ((bits & ~before & resume_bit_) != 0) add_event(boundary_before(sample), recording_);
  if ((bits & mask_) == (before & mask_)) return;
  const bool was_brief = (before & mask_) != 0 && code_start_ > 0 && position_ == code_start_ + 1;
  code_start_ = position_;
  if ((bits & mask_) == 0) return;
  if (was_brief && brief_codes_++ == 0) first_brief_event_ = recording_.events.size() - 1;
  add_event({std::to_string(bits & mask_), sample + 1}, recording_);
}

void TriggerScanner::warn_of_brief_codes() const {
  if (brief_codes_ == 0) return;
  const engine::Event& first = recording_.events[first_brief_event_];
  recording_.description.warnings.push_back(fmt::format(
      "it has {} of one sample directly before another (the first is {} at {:g} s), as when the "
      "lines of a port switch one after another; they are kept, so check that no bin takes them",
      counted(brief_codes_, "trigger code"), first.type, (first.latency - 1) / recording_.rate_hz));
}

}  // namespace erpmeter::io
