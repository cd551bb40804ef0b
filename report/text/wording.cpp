#include "report/text/wording.hpp"

#include <array>
#include <cmath>

#include "engine/request/measure_catalog.hpp"

namespace erpmeter::report {
namespace {

std::string floor_definition(const Measure& measure, double neighborhood_ms) {
  const bool is_of_area = engine::facts_of(measure.kind).uses(engine::uses_floor);
  return fmt::format("the floor lay {:g}% of the way from {} to the peak, which was {}{}",
                     100 * (is_of_area ? measure.floor : measure.fraction),
                     measure.counter_window
                         ? "the opposite peak of " + window_text(*measure.counter_window, "ms")
                         : "the baseline",
                     peak_definition(measure, neighborhood_ms),
                     measure.peak_width_ms > 0
                         ? fmt::format(", with the mean of the {:g} ms around a peak as its height",
                                       measure.peak_width_ms)
                         : "");
}

std::string fill_in(std::string_view pattern, const Measure& measure, double neighborhood_ms) {
  constexpr std::array<std::string_view, 4> area_titles{"rectified", "positive", "negative",
                                                        "signed"};
  constexpr std::array<std::string_view, 4> regions{
      "area between the waveform and the baseline, on either side", "area above the baseline",
      "area below the baseline", "area above the baseline minus the area below it"};
  const auto area = static_cast<std::size_t>(measure.area);
  const bool is_negative = measure.polarity == Polarity::negative;
  return fmt::format(
      fmt::runtime(pattern), fmt::arg("floor", floor_definition(measure, neighborhood_ms)),
      fmt::arg("floor_percent", fmt::format("{:g}%", 100 * measure.floor)),
      fmt::arg("stretch", measure.takes_whole_window ? "in the whole window"
                                                     : "between the crossings nearest the peak"),
      fmt::arg("threshold", fmt::format("{}{:g}", is_negative ? "−" : "",
                                        std::abs(measure.threshold_uv.value_or(0)))),
      fmt::arg("passed", is_negative ? "fell" : "rose"),
      fmt::arg("held", measure.hold_ms > 0
                           ? fmt::format(" and stayed beyond it for {:g} ms", measure.hold_ms)
                           : ""),
      fmt::arg("local", measure.neighborhood > 0 ? "local " : ""),
      fmt::arg("polarity", engine::polarity_names[measure.polarity]),
      fmt::arg("peak", peak_definition(measure, neighborhood_ms)),
      fmt::arg("percent", fmt::format("{:g}%", 100 * measure.fraction)),
      fmt::arg("second_percent", fmt::format("{:g}%", 100 * measure.second_fraction)),
      fmt::arg("duration", measure.duration_ms), fmt::arg("factor", measure.factor),
      fmt::arg("width", measure.width_ms), fmt::arg("points", counted(measure.points, "point")),
      fmt::arg("edge", engine::edge_names[measure.edge]),
      fmt::arg("side", measure.edge == Edge::onset ? "before" : "after"),
      fmt::arg("area", area_titles[area]), fmt::arg("region", regions[area]));
}

}  // namespace

std::string peak_definition(const Measure& measure, double neighborhood_ms) {
  const std::string_view sign = engine::polarity_names[measure.polarity];
  if (measure.neighborhood == 0) return fmt::format("the most {} point", sign);
  return fmt::format(
      "the most {} point that exceeded both adjacent points and the mean of the {} ms on each "
      "side{}",
      sign, rounded_text(neighborhood_ms),
      measure.if_no_peak == IfNoPeak::absolute
          ? fmt::format(", or the most {} point if there was none", sign)
          : "");
}

std::string title_of(const Measure& measure) {
  return fill_in(engine::facts_of(measure.kind).title, measure, 0);
}

std::string definition_of(const Measure& measure, double neighborhood_ms) {
  return fill_in(engine::facts_of(measure.kind).definition, measure, neighborhood_ms);
}

std::string_view meaning_of(Status status) {
  switch (status) {
    case Status::ok:
      break;
    case Status::opposite_sign:
      return "The peak lies on the other side of zero.";
    case Status::peak_at_edge:
      return "The peak is at the window's edge, so it may belong to a neighbouring component.";
    case Status::peak_beyond_window:
      return "The waveform goes further after the window than at the second peak.";
    case Status::no_onset:
      return "Nothing in the window qualifies as an onset.";
    case Status::outside_epoch:
      return "The stretch or window around the peak reaches beyond the epoch.";
    case Status::no_second_peak:
      return "There is no local peak of the other polarity where one is sought.";
    case Status::no_area:
      return "There is no area of this kind to measure.";
    case Status::no_crossing:
      return "The waveform does not reach that fraction of its peak before the search ends.";
    case Status::no_local_peak:
      return "No point in the window stands out from its neighbourhood.";
    case Status::missing_data:
      return "Samples that this measure needs are missing.";
    case Status::empty_bin:
      return "This bin has no trials, or too few.";
    case Status::unscored_draws:
      return "More than 5% of the bootstrap's draws have no score.";
  }
  return "Measured without trouble.";
}

std::string rounded_text(double number) {
  std::string text = fmt::format("{:.1f}", std::abs(number));
  if (text.ends_with(".0")) text.resize(text.size() - 2);
  return number < 0 && text != "0" ? "−" + text : text;
}

std::string window_text(const Window& window, std::string_view unit) {
  const std::string end = window.end_ms ? " to " + rounded_text(*window.end_ms) : "";
  return fmt::format("{}{} {}", rounded_text(window.start_ms), end, unit);
}

std::string listed(const std::vector<std::string>& items) {
  if (items.size() < 2) return items.empty() ? "" : items.front();
  return fmt::format("{} and {}", fmt::join(items.begin(), items.end() - 1, ", "), items.back());
}

}  // namespace erpmeter::report
