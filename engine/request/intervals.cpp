#include "engine/request/intervals.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/request/measure_catalog.hpp"
#include "erpmeter/epochs.hpp"

namespace erpmeter {
namespace engine {
namespace {

std::optional<double> parse_time_ms(std::string_view text) {
  text = trim(text);
  return parse_number(text.ends_with("ms") ? text.substr(0, text.size() - 2) : text);
}

std::string_view without_brackets(std::string_view text) {
  text = trim(text);
  const bool has_them = (text.starts_with('[') && text.ends_with(']')) ||
                        (text.starts_with('(') && text.ends_with(')'));
  return has_them ? trim(text.substr(1, text.size() - 2)) : text;
}

std::optional<Baseline> try_open_baseline(std::string_view text) {
  const std::vector<std::string_view> sides = split(text, ':');
  if (sides.size() != 2) return std::nullopt;
  const std::optional<double> start_ms = sides[0].empty() ? -HUGE_VAL : parse_time_ms(sides[0]);
  const std::optional<double> end_ms = sides[1].empty() ? HUGE_VAL : parse_time_ms(sides[1]);
  if (!start_ms || !end_ms) return std::nullopt;
  if (sides[0].empty() && sides[1].empty()) return Baseline{Baseline::Kind::all};
  if (sides[0].empty() && end_ms == 0) return Baseline{Baseline::Kind::pre};
  if (sides[1].empty() && start_ms == 0) return Baseline{Baseline::Kind::post};
  return Baseline{Baseline::Kind::interval, *start_ms, *end_ms};
}

}  // namespace

std::optional<Window> try_window(std::string_view typed) {
  const std::string_view text = without_brackets(typed);
  if (const std::optional<double> time_ms = parse_time_ms(text)) return Window{*time_ms};
  // A blank comes before a hyphen, so that "-200 -100" keeps its second minus.
  for (const std::string_view separator : {":", ",", " ", "to", "–", "-"}) {
    for (std::size_t at = text.find(separator, 1); at != std::string_view::npos;
         at = text.find(separator, at + 1)) {
      const std::optional<double> start_ms = parse_time_ms(text.substr(0, at));
      const std::optional<double> end_ms = parse_time_ms(text.substr(at + separator.size()));
      // 312,5 is more likely one time with a decimal comma.
      if (start_ms && end_ms && (separator != "," || *start_ms <= *end_ms))
        return Window{*start_ms, end_ms};
    }
  }
  return std::nullopt;
}

Window parse_window(std::string_view text) {
  const std::optional<Window> window = try_window(text);
  if (!window)
    refuse_usage("window \"{}\" is not a time or two in ms; write 300:600, or 312.5 for one", text);
  return *window;
}

std::optional<std::vector<double>> try_steps(std::string_view text, std::size_t most) {
  std::vector<double> parts;
  for (const std::string_view part : split(text, ':'))
    parts.push_back(parse_number(part).value_or(NAN));
  if (parts.size() == 1 && std::isfinite(parts[0])) return parts;
  const double steps = parts.size() == 3 ? (parts[2] - parts[0]) / parts[1] : NAN;
  constexpr double rounding = 1e-9;
  // With no whole step, the end and the step have probably been swapped.
  if (!(steps + rounding >= 1 && steps < static_cast<double>(most))) return std::nullopt;
  std::vector<double> numbers;
  for (int i = 0; i <= steps + rounding; ++i) numbers.push_back(parts[0] + i * parts[1]);
  return numbers;
}

Baseline parse_baseline(std::string_view text) {
  // ERPLAB's other words for these two.
  if (keyword(text) == "whole") return {Baseline::Kind::all};
  if (keyword(text) == "no") return {Baseline::Kind::none};
  if (std::ranges::count(baseline_names.words, keyword(text)) > 0)
    return {baseline_names.parse(text)};
  if (const std::optional<Window> times = try_window(text); times && times->end_ms)
    return {Baseline::Kind::interval, times->start_ms, *times->end_ms};
  const std::optional<Baseline> open = try_open_baseline(text);
  if (!open)
    refuse_usage("baseline \"{}\" is not pre, post, all, none, or two times such as -100:0", text);
  return *open;
}

}  // namespace engine

std::vector<Window> parse_windows(std::string_view list) {
  if (const std::optional<Window> only = engine::try_window(list)) return {*only};
  std::vector<Window> windows;
  for (const std::string_view window : split(list, ','))
    windows.push_back(engine::parse_window(window));
  return windows;
}

}  // namespace erpmeter
