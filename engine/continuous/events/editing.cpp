#include "engine/continuous/events/editing.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"

namespace erpmeter::engine {
namespace {

// "7" and "7.0" are one type.
std::string type_key(std::string_view type) {
  const std::string key = unpadded(type);
  const std::optional<double> number = parse_number(key);
  return number ? code_text(*number) : key;
}

void merge_boundaries(Events& events) {
  Events kept;
  for (Event& event : events) {
    for (auto earlier = kept.rbegin();
         event.type == "boundary" && earlier != kept.rend() && earlier->latency == event.latency;
         ++earlier) {
      if (earlier->type != "boundary") continue;
      event.duration += earlier->duration;
      kept.erase(std::next(earlier).base());
      break;
    }
    kept.push_back(std::move(event));
  }
  events = std::move(kept);
}

void warn_of_absence(const Texts& types, const Events& events, Texts& warnings) {
  warnings.push_back(fmt::format("no event has the type {:.200}; those present are {}",
                                 fmt::format("{}", fmt::join(types, " or ")),
                                 types_present(events)));
}

void add_event(Events& events, const std::string& type, double latency) {
  if (events.size() == most_events)
    refuse_data("it would have more than {} events, which is the limit; insert fewer", most_events);
  events.push_back({{type, latency}});
}

}  // namespace

EventTypes::EventTypes(const Texts& types) {
  for (const std::string& type : types) {
    if (type.ends_with('*')) {
      starts_.push_back(unpadded(type.substr(0, type.size() - 1)));
    } else {
      whole_.insert(type_key(type));
    }
  }
}

bool EventTypes::includes(std::string_view type) const {
  const std::string key = type_key(type);
  return whole_.contains(key) || std::ranges::any_of(starts_, [&](const std::string& start) {
           return key.starts_with(start);
         });
}

bool EventTypes::includes(const Event& event) const {
  if (event.is_boundary()) return whole_.contains("boundary") || whole_.contains("-99");
  const auto has_tag = [&](std::string_view text) {
    if (text.find('/') == std::string_view::npos) return false;
    return std::ranges::any_of(split(text, '/'),
                               [&](std::string_view tag) { return includes(tag); });
  };
  return includes(event.type) || (event.label != no_label && includes(event.label)) ||
         has_tag(event.type);
}

std::string types_present(const Events& events) {
  constexpr std::size_t most_listed = 30;
  std::set<std::string, decltype(&natural_less)> distinct(natural_less);
  for (const Event& event : events) {
    if (!event.is_boundary()) distinct.insert(event.type);
  }
  Texts types(distinct.begin(), distinct.end());
  types.resize(std::min(types.size(), most_listed));
  if (types.empty()) return "none";
  return fmt::format("{:.400}{}", fmt::format("{}", fmt::join(types, ", ")),
                     distinct.size() > most_listed ? "..." : "");
}

void tidy(Events& events, std::size_t samples, Texts& warnings) {
  const std::size_t outside = std::erase_if(events, [&](const Event& event) {
    return !(event.latency >= 0.5 && event.latency <= static_cast<double>(samples) + 1);
  });
  if (outside > 0)
    warnings.push_back(fmt::format("dropped {} outside the data", counted(outside, "event")));
  std::ranges::stable_sort(events, {}, &Event::latency);
  // EEGLAB drops such a boundary further in too, where it does mark a jump.
  if (!events.empty() && events.front().type == "boundary" && events.front().latency <= 1) {
    if (events.front().latency < 1) events.front().latency = 0.5;
    if (events.front().duration < 1) events.erase(events.begin());
  }
  merge_boundaries(events);
}

void shift(Events& events, const ShiftEvents& step, double rate_hz, std::size_t samples,
           Texts& warnings) {
  const double by = step.by_samples(rate_hz);
  std::set<double> barriers{0, static_cast<double>(samples)};
  for (const Event& event : events) {
    if (event.is_boundary()) barriers.insert(event.latency);
  }
  const Texts typed = event_types_in(step.events);
  const EventTypes types(typed);
  if (std::ranges::none_of(events, [&](const Event& event) { return types.includes(event); }))
    return warn_of_absence(typed, events, warnings);
  if (by == 0 && step.by_ms != 0)
    warnings.push_back(fmt::format("{} ms is no whole sample at {} Hz, so no event has moved",
                                   step.by_ms, rate_hz));

  const std::size_t lost = std::erase_if(events, [&](const Event& event) {
    const auto barrier = barriers.upper_bound(event.latency + std::min(by, 0.0));
    return types.includes(event) && barrier != barriers.end() &&
           *barrier < event.latency + std::max(by, 0.0);
  });
  for (Event& event : events) event.latency += types.includes(event) ? by : 0;
  if (lost > 0)
    warnings.push_back(fmt::format("dropped {} that would cross a boundary or an end of the data",
                                   counted(lost, "event")));
}

void insert_near_events(Events& events, const InsertEvents& step, double rate_hz, Texts& warnings) {
  const Texts targets = event_types_in(step.events);
  const Texts codes = event_types_in(step.codes);
  Texts absent;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const EventTypes target({targets[i]});
    const std::string& code = codes[i % codes.size()];
    const double by = std::round(step.by_ms[i % step.by_ms.size()] * rate_hz / 1000);
    bool is_met = false;
    for (std::size_t e = 0, count = events.size(); e < count; ++e) {
      if (!target.includes(events[e])) continue;
      is_met = true;
      if (by != 0) {
        add_event(events, code, events[e].latency + by);
      } else {
        events[e].type = code;
        events[e].label = no_label;
      }
    }
    if (!is_met) absent.push_back(targets[i]);
  }
  if (!absent.empty()) warn_of_absence(absent, events, warnings);
}

void insert_at_threshold(Events& events, const InsertEvents& step, double rate_hz,
                         const std::vector<bool>& passes, Texts& warnings) {
  const auto samples_in = [&](double ms) {
    return std::llround(std::min(ms * rate_hz / 1000, 1e15));
  };
  const auto width = std::max(samples_in(step.width_ms), 1LL);
  const auto duration = samples_in(step.duration_ms);
  const double by = step.by_ms.empty() ? 0 : std::round(step.by_ms.front() * rate_hz / 1000);
  const std::string code = event_types_in(step.codes).front();
  const std::size_t before = events.size();
  for (std::int64_t i = 0; i + width <= std::ssize(passes);) {
    std::int64_t advance = 1;
    if (passes[i]) {
      const bool lasts =
          std::count(passes.begin() + i, passes.begin() + i + width, true) >= duration;
      if (lasts) add_event(events, code, static_cast<double>(i + 1) + by);
      advance = std::max(lasts ? samples_in(step.refractory_ms) : width - 1, 1LL);
    }
    i += advance;
  }
  if (events.size() == before)
    warnings.push_back(fmt::format("the threshold is never passed, so no event {} is added", code));
}

}  // namespace erpmeter::engine
