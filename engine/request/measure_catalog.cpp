#include "engine/request/measure_catalog.hpp"

#include <algorithm>
#include <array>

#include "erpmeter/scores.hpp"

namespace erpmeter::engine {
namespace {

using enum MeasureKind;

constexpr unsigned signed_peak = uses_peak | uses_polarity;
constexpr unsigned raised_floor = signed_peak | uses_width | uses_counter_peak;

// In the order of MeasureKind.
constexpr auto catalog = std::to_array<MeasureFacts>({
    {"amplitude", Quantity::amplitude, WindowTimes::one, 0, "instantaneous amplitude", ""},
    {"mean", Quantity::amplitude, WindowTimes::two, 0, "mean amplitude", ""},
    {"peak-amplitude", Quantity::amplitude, WindowTimes::two, signed_peak,
     "{polarity} {local}peak amplitude", "the voltage of {peak}"},
    {"peak-latency", Quantity::latency, WindowTimes::two, signed_peak,
     "{polarity} {local}peak latency", "the time of {peak}"},
    {"fractional-peak-latency", Quantity::latency, WindowTimes::two,
     signed_peak | uses_fraction | uses_edge, "{percent} {polarity} {local}peak {edge} latency",
     "the time at which the voltage was {percent} of the peak's, nearest {side} it; the peak was "
     "{peak}"},
    {"area", Quantity::area, WindowTimes::two, uses_area, "{area} area", "the {region}"},
    {"lobe-area", Quantity::area, WindowTimes::one_or_two, uses_area, "{area} lobe area",
     "the {region}, out to the nearest zero crossings"},
    {"fractional-area-latency", Quantity::latency, WindowTimes::two, uses_area | uses_fraction,
     "{percent} {area}-area latency",
     "the time that marks off the first {percent} of the {region}"},
    {"rms", Quantity::amplitude, WindowTimes::two, 0, "root mean square amplitude", ""},
    {"peak-to-peak", Quantity::amplitude, WindowTimes::two, 0, "peak-to-peak amplitude",
     "the highest voltage minus the lowest"},
    {"ordered-peak-to-peak", Quantity::amplitude, WindowTimes::two, signed_peak,
     "{polarity}-first {local}peak-to-peak amplitude",
     "the size of the step from {peak} to the following peak of the other polarity"},
    {"centroid-latency", Quantity::latency, WindowTimes::two, uses_polarity,
     "{polarity} centroid latency",
     "the mean of the times, each weighted by how far the voltage was from the window's least "
     "{polarity} point"},
    {"fractional-peak-amplitude", Quantity::amplitude, WindowTimes::two,
     signed_peak | uses_fraction | uses_edge, "{percent} {polarity} {local}peak {edge} amplitude",
     "the voltage where the waveform passed {percent} of the peak's, nearest {side} it; the peak "
     "was {peak}"},
    {"fractional-area-amplitude", Quantity::area, WindowTimes::two, uses_area | uses_fraction,
     "{percent} share of the {area} area", "{percent} of the {region}"},
    {"sustained-onset-latency", Quantity::latency, WindowTimes::two, uses_polarity | uses_duration,
     "{polarity} sustained onset latency",
     "the start of the first stretch that stayed {polarity} for at least {duration} ms"},
    {"baseline-onset-latency", Quantity::latency, WindowTimes::two, uses_polarity | uses_factor,
     "{polarity} baseline onset latency",
     "the start of the first {polarity} stretch whose area exceeded {factor} times that of the "
     "largest one in the baseline period"},
    {"extrapolated-onset-latency", Quantity::latency, WindowTimes::two,
     signed_peak | uses_fraction | uses_second_fraction, "{polarity} extrapolated onset latency",
     "where the line through the points at {percent} and {second_percent} of the peak met the "
     "baseline; the peak was {peak}"},
    {"mean-around-peak", Quantity::amplitude, WindowTimes::two, signed_peak | uses_width,
     "mean amplitude around the {polarity} {local}peak",
     "the mean of the {width} ms centred on {peak}"},
    {"slope", Quantity::slope, WindowTimes::two, uses_points, "slope",
     "the change in voltage between the window's ends, each the mean of {points}, over the time "
     "between them"},
    {"peak-slope", Quantity::slope, WindowTimes::two, signed_peak, "{polarity} {local}peak slope",
     "the change in voltage per second from the last zero crossing to {peak}"},
    {"floor-area", Quantity::area, WindowTimes::two, raised_floor | uses_floor,
     "{polarity} area beyond a {floor_percent} floor",
     "the area beyond a floor {stretch}; {floor}"},
    {"floor-area-latency", Quantity::latency, WindowTimes::two,
     raised_floor | uses_floor | uses_fraction,
     "{percent} {polarity}-area latency beyond a {floor_percent} floor",
     "the time that marks off the first {percent} of the area beyond a floor {stretch}; {floor}"},
    {"floor-onset-latency", Quantity::latency, WindowTimes::two, raised_floor | uses_fraction,
     "{polarity} onset latency at a {percent} floor",
     "the time at which the waveform last crossed a floor before its peak; {floor}"},
    {"floor-offset-latency", Quantity::latency, WindowTimes::two, raised_floor | uses_fraction,
     "{polarity} offset latency at a {percent} floor",
     "the time at which the waveform first crossed a floor after its peak; {floor}"},
    {"floor-width", Quantity::latency, WindowTimes::two, raised_floor | uses_fraction,
     "{polarity} width at a {percent} floor",
     "the time between the crossings of a floor on either side of the peak; {floor}"},
    {"threshold-onset-latency", Quantity::latency, WindowTimes::two,
     uses_polarity | uses_threshold | uses_duration, "onset latency at {threshold} µV",
     "the first time at which the waveform {passed} through {threshold} µV{held}"},
});

struct OtherName {
  std::string_view name;
  MeasureName meaning;
};

// As papers have them, and then ERPLAB's.
constexpr auto other_names = std::to_array<OtherName>({
    {"mean-amplitude", {mean, {}}},
    {"instantaneous-amplitude", {amplitude, {}}},
    {"rectified-area", {area, Area::rectified}},
    {"positive-area", {area, Area::positive}},
    {"negative-area", {area, Area::negative}},
    {"integral", {area, Area::integral}},
    {"instabl", {amplitude, {}}},
    {"meanbl", {mean, {}}},
    {"peakampbl", {peak_amplitude, {}}},
    {"peaklatbl", {peak_latency, {}}},
    {"fpeaklat", {fractional_peak_latency, {}}},
    {"areat", {area, Area::rectified}},
    {"areap", {area, Area::positive}},
    {"arean", {area, Area::negative}},
    {"ninteg", {area, Area::integral}},
    {"areazt", {lobe_area, Area::rectified}},
    {"areazp", {lobe_area, Area::positive}},
    {"areazn", {lobe_area, Area::negative}},
    {"nintegz", {lobe_area, Area::integral}},
    {"fareatlat", {fractional_area_latency, Area::rectified}},
    {"fareaplat", {fractional_area_latency, Area::positive}},
    {"fareanlat", {fractional_area_latency, Area::negative}},
    {"fninteglat", {fractional_area_latency, Area::integral}},
});

}  // namespace

std::span<const std::string_view> measure_names() {
  static constexpr auto names = [] {
    std::array<std::string_view, catalog.size()> all;
    std::ranges::transform(catalog, all.begin(), &MeasureFacts::name);
    return all;
  }();
  return names;
}

const MeasureFacts& facts_of(MeasureKind kind) {
  return catalog.at(static_cast<std::size_t>(kind));
}

MeasureName parse_measure_name(std::string_view typed) {
  const std::string word = replaced(keyword(typed), ' ', '-');
  std::vector<std::string> choices;
  for (const MeasureFacts& facts : catalog) {
    if (facts.name == word) return {static_cast<MeasureKind>(choices.size()), {}};
    choices.emplace_back(facts.name);
  }
  for (const OtherName& alias : other_names) {
    if (alias.name == word) return alias.meaning;
  }
  refuse_usage("unknown measure \"{}\"; {}, or ERPLAB's names such as meanbl", typed,
               suggest(typed, choices));
}

std::vector<MeasureName> parse_measure_names(std::string_view list) {
  std::vector<MeasureName> names;
  for (const std::string_view name : split(list, ',')) names.push_back(parse_measure_name(name));
  return names;
}

std::string specific_name(const Measure& measure) {
  const MeasureFacts& facts = facts_of(measure.kind);
  std::string_view prefix;
  if (facts.uses(uses_area)) prefix = area_names[measure.area];
  if (measure.polarity == Polarity::negative) prefix = polarity_names[measure.polarity];
  return fmt::format("{}{}{}{}", prefix, prefix.empty() ? "" : "-", facts.name,
                     measure.edge == Edge::offset ? "-offset" : "");
}

bool has_floor(MeasureKind kind) {
  return facts_of(kind).uses(uses_counter_peak) || facts_of(kind).uses(uses_threshold);
}

bool looks_downward(const Measure& measure) {
  return measure.polarity == Polarity::negative || measure.area == Area::negative;
}

bool can_be_negative(const Measure& measure) {
  if (facts_of(measure.kind).quantity == Quantity::area) return measure.area == Area::integral;
  return measure.kind != rms && measure.kind != peak_to_peak &&
         measure.kind != ordered_peak_to_peak;
}

bool is_linear(const Measure& measure) {
  return measure.kind == amplitude || measure.kind == mean || measure.kind == slope ||
         (measure.kind == area && measure.area == Area::integral);
}

bool is_latency(const Measure& measure) {
  return facts_of(measure.kind).quantity == Quantity::latency;
}

bool snaps_to_points(const Measure& measure) {
  if (!is_latency(measure) || measure.kind == centroid_latency || has_floor(measure.kind))
    return false;
  return measure.kind == peak_latency || measure.convention != Convention::continuous;
}

std::string unit_of(MeasureKind kind, std::string_view amplitude_unit, std::string_view time_unit) {
  const Quantity quantity = facts_of(kind).quantity;
  if (quantity == Quantity::latency) return std::string(time_unit);
  if (quantity == Quantity::amplitude || amplitude_unit == "unknown")
    return std::string(amplitude_unit);
  return fmt::format("{}{}s", amplitude_unit, quantity == Quantity::area ? "·" : "/");
}

}  // namespace erpmeter::engine

namespace erpmeter {

std::string_view name_of(MeasureKind kind) { return engine::facts_of(kind).name; }

std::string_view name_of(Status status) {
  constexpr Names<Status, 13> names{
      "status",
      {"ok", "opposite-sign", "peak-at-edge", "peak-beyond-window", "no-area", "no-crossing",
       "no-onset", "outside-epoch", "no-local-peak", "no-second-peak", "missing-data", "empty-bin",
       "unscored-draws"}};
  return names[status];
}

}  // namespace erpmeter
