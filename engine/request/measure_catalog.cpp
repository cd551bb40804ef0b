#include "engine/request/measure_catalog.hpp"

#include <array>

#include "erpmeter/scores.hpp"

namespace erpmeter::engine {
namespace {

using enum MeasureKind;

// In the order of MeasureKind.
constexpr auto catalog = std::to_array<MeasureFacts>({
    {"amplitude", Quantity::amplitude, WindowTimes::one, 0, "instantaneous amplitude", ""},
    {"mean", Quantity::amplitude, WindowTimes::two, 0, "mean amplitude", ""},
    {"peak-amplitude", Quantity::amplitude, WindowTimes::two, uses_peak,
     "{polarity} {local}peak amplitude", "the voltage of {peak}"},
    {"peak-latency", Quantity::latency, WindowTimes::two, uses_peak,
     "{polarity} {local}peak latency", "the time of {peak}"},
    {"fractional-peak-latency", Quantity::latency, WindowTimes::two,
     uses_peak | uses_fraction | uses_edge, "{percent} {polarity} {local}peak {edge} latency",
     "the time at which the voltage was {percent} of the peak's, nearest {side} it; the peak was "
     "{peak}"},
    {"area", Quantity::area, WindowTimes::two, uses_area, "{area} area", "the {region}"},
    {"lobe-area", Quantity::area, WindowTimes::one_or_two, uses_area, "{area} lobe area",
     "the {region}, out to the nearest zero crossings"},
    {"fractional-area-latency", Quantity::latency, WindowTimes::two, uses_area | uses_fraction,
     "{percent} {area}-area latency",
     "the time that marks off the first {percent} of the {region}"},
});

struct ErplabName {
  std::string_view name;
  MeasureName meaning;
};

constexpr auto erplab_names = std::to_array<ErplabName>({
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
  for (const ErplabName& alias : erplab_names) {
    if (alias.name == word) return alias.meaning;
  }
  refuse_usage("unknown measure \"{}\"; {}, or ERPLAB's names such as meanbl", typed,
               suggest(typed, choices));
}

std::string specific_name(const Measure& measure) {
  const MeasureFacts& facts = facts_of(measure.kind);
  std::string_view prefix;
  if (facts.uses(uses_area)) prefix = area_names[measure.area];
  if (measure.polarity == Polarity::negative) prefix = polarity_names[measure.polarity];
  return fmt::format("{}{}{}{}", prefix, prefix.empty() ? "" : "-", facts.name,
                     measure.edge == Edge::offset ? "-offset" : "");
}

std::string unit_of(MeasureKind kind, std::string_view amplitude_unit, std::string_view time_unit) {
  const Quantity quantity = facts_of(kind).quantity;
  if (quantity == Quantity::latency) return std::string(time_unit);
  if (quantity == Quantity::amplitude || amplitude_unit == "unknown")
    return std::string(amplitude_unit);
  return fmt::format("{}·s", amplitude_unit);
}

}  // namespace erpmeter::engine

namespace erpmeter {

std::string_view name_of(MeasureKind kind) { return engine::facts_of(kind).name; }

std::string_view name_of(Status status) {
  constexpr Names<Status, 8> names{"status",
                                   {"ok", "opposite-sign", "peak-at-edge", "no-area", "no-crossing",
                                    "no-local-peak", "missing-data", "empty-bin"}};
  return names[status];
}

}  // namespace erpmeter
