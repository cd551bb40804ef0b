#include "engine/merp/functions.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/plan/grid.hpp"
#include "engine/request/measure_catalog.hpp"

namespace erpmeter {
namespace engine {

// A letter for each extra: s sign, a sign of an area, f and g fractions, n neighborhood, d
// duration, x factor, w width, p points.
struct MerpCall::Function {
  std::string_view name;
  std::string_view extras;
  std::string_view description;
  MeasureKind kind;
  bool reports_polarity = false;  // if the peak is on the wrong side of zero
  Polarity polarity = Polarity::positive;
  Edge edge = Edge::onset;
};

namespace {

using Kind = MeasureKind;
constexpr Polarity upward = Polarity::positive;
constexpr Polarity downward = Polarity::negative;

constexpr auto merp_functions = std::to_array<MerpCall::Function>({
    {"meana", "", "mean amplitude", Kind::mean},
    {"rms", "", "root mean square", Kind::rms},
    {"ppa", "", "peak to peak amplitude", Kind::peak_to_peak},
    {"pkl", "s", "peak latency", Kind::peak_latency, true},
    {"pka", "s", "peak amplitude", Kind::peak_amplitude, true},
    {"pkla", "s", "peak latency and amplitude", Kind::peak_latency, true},
    {"centroid", "s", "centroid latency", Kind::centroid_latency, true},
    {"fpl", "sf", "fractional peak latency", Kind::fractional_peak_latency, true},
    {"fpa", "sf", "fractional peak amplitude", Kind::fractional_peak_amplitude, true},
    {"fplf", "sf", "fractional peak latency forward", Kind::fractional_peak_latency, true, upward,
     Edge::offset},
    {"fpaf", "sf", "fractional peak amplitude forward", Kind::fractional_peak_amplitude, true,
     upward, Edge::offset},
    {"lpkl", "sn", "local peak latency", Kind::peak_latency},
    {"lpka", "sn", "local peak amplitude", Kind::peak_amplitude},
    {"lfpl", "sfn", "local fractional peak latency", Kind::fractional_peak_latency, true},
    {"fal", "af", "fractional area latency", Kind::fractional_area_latency},
    {"faa", "af", "fractional area amplitude", Kind::fractional_area_amplitude},
    {"npppa", "", "negative then positive peak to peak amplitude", Kind::ordered_peak_to_peak,
     false, downward},
    {"pnppa", "", "positive then negative peak to peak amplitude", Kind::ordered_peak_to_peak},
    {"lnpppa", "n", "local negative then positive peak to peak amplitude",
     Kind::ordered_peak_to_peak, false, downward},
    {"lpnppa", "n", "local positive then negative peak to peak amplitude",
     Kind::ordered_peak_to_peak},
    {"abblat", "sd", "above or below baseline latency", Kind::sustained_onset_latency},
    {"bonslat", "sx", "baseline onset latency", Kind::baseline_onset_latency},
    {"pxonslat", "fg", "positive extrapolated onset latency", Kind::extrapolated_onset_latency,
     true},
    {"nxonslat", "fg", "negative extrapolated onset latency", Kind::extrapolated_onset_latency,
     true, downward},
    {"mnarndpk", "sw", "mean amplitude around peak", Kind::mean_around_peak},
    {"slope", "p", "slope", Kind::slope},
    {"pks", "s", "peak slope", Kind::peak_slope},
});

const MerpCall::Function* function_named(std::string_view name) {
  const auto* found = std::ranges::find(merp_functions, name, &MerpCall::Function::name);
  return found == merp_functions.end() ? nullptr : found;
}

Baseline baseline_of(const merp::BaselineSetting& setting) {
  if (setting.is_off) return {Baseline::Kind::none};
  if (!setting.interval_ms) return {};
  return {Baseline::Kind::interval, 1.0 * setting.interval_ms->first,
          1.0 * setting.interval_ms->second};
}

// The measure whose status holds a soft error that the first one's could hide.
Measure companion_of(const Measure& measure) {
  Measure other = measure;
  if (measure.kind == Kind::fractional_area_amplitude) {
    other.kind = Kind::fractional_area_latency;
    return other;
  }
  return {.kind = Kind::peak_amplitude,
          .window = measure.window,
          .baseline = measure.baseline,
          .polarity = measure.polarity,
          .neighborhood = measure.neighborhood,
          .if_no_peak = measure.if_no_peak,
          .convention = Convention::merp};
}

merp::Value merp_value(Kind kind, double score, bool is_negative_area) {
  const double number = std::isnan(score) ? 0 : score;
  switch (facts_of(kind).quantity) {
    case Quantity::latency:
      return {number, true, "milliseconds"};
    case Quantity::area:
      return {number * (is_negative_area ? -1000 : 1000) + 0.0, false, "uVolts*milliseconds"};
    case Quantity::slope:
      return {number, false, "uVolts/second"};
    case Quantity::amplitude:
      break;
  }
  return {number, false, "uVolts"};
}

}  // namespace

MerpCall::MerpCall(const merp::Line& line)
    : line_(line), function_(*function_named(line.function)) {
  Measure measure{.kind = function_.kind,
                  .window = {1.0 * line.low_ms, line.high_ms},
                  .baseline = baseline_of(line.baseline),
                  .polarity = function_.polarity,
                  .edge = function_.edge,
                  .convention = Convention::merp};
  for (std::size_t i = 0; i < function_.extras.size(); ++i)
    read_extra(function_.extras[i], line.extras.at(i), measure);
  if (hard_error_.empty() && soft_error_.empty()) measures_ = {measure, companion_of(measure)};
}

void MerpCall::read_extra(char kind, const std::string& word, Measure& measure) {
  const double number = parse_number(word).value_or(-1);
  const int whole = parse_integer(word).value_or(-1);
  const auto require = [](bool holds, std::string& error, const std::string& message) {
    if (!holds && error.empty()) error = message;
  };
  switch (kind) {
    case 's':
      measure.polarity = word == "-" ? downward : upward;
      return require(word == "+" || word == "-", soft_error_, "bad sign arg");
    case 'a':
      measure.area = word == "-" ? Area::negative : Area::positive;
      if (word == "+-") measure.area = Area::integral;
      return require(word == "+" || word == "-" || word == "+-", soft_error_, "bad sign arg");
    case 'f':
    case 'g':
      (kind == 'f' ? measure.fraction : measure.second_fraction) = number;
      return require(number >= 0 && number <= 1, hard_error_, "bad fraction " + word);
    case 'n':
      measure.neighborhood = std::max(whole, 1);
      measure.if_no_peak = IfNoPeak::absolute;
      return require(whole >= 0, hard_error_, "bad point count " + word);
    case 'd':
      measure.duration_ms = whole;
      return require(whole > 0, soft_error_, "bad stretch length");
    case 'x':
      measure.factor = number;
      return require(number > 0, soft_error_, "bad factor");
    case 'w':
      measure.width_ms = whole;
      return require(whole >= 0, hard_error_, "bad window size " + word);
    default:
      measure.points = whole;
      return require(whole > 0, soft_error_, "0 points to average");
  }
}

std::string MerpCall::hard_error(const TimeAxis& axis) const {
  const Grid grid(axis, 1, Convention::merp);
  const auto is_inside = [&](int first, int last) {
    return first >= 0 && first <= last && last < grid.size();
  };
  const auto interval = line_.baseline.interval_ms;
  const bool is_bad_baseline = interval ? !is_inside(grid.at_or_before(interval->first),
                                                     grid.at_or_before(interval->second) - 1)
                                        : grid.time_ms(grid.size() - 1) + 2 * grid.point_ms() <= 0;
  if (is_bad_baseline && !line_.baseline.is_off) return "bad baseline interval";
  const int first = grid.at_or_before(line_.low_ms);
  const int last = grid.at_or_before(line_.high_ms);
  if (line_.low_ms > line_.high_ms || !is_inside(first, last) ||
      (function_.kind == Kind::slope && first == last))
    return "bad measurement window";
  return hard_error_;
}

void MerpCall::fill_in(merp::OutputRecord& record, std::span<const RequestScores> scores,
                       std::size_t index) const {
  const auto score = [&](std::size_t measure) {
    return scores.empty() ? 0 : scores[measure].values[index];
  };
  record.description = function_.description;
  record.values = {
      merp_value(function_.kind, score(0), !scores.empty() && measures_[0].area == Area::negative)};
  if (function_.name == "pkla") record.values.push_back({score(1), false, "microvolts"});
  if (scores.empty()) return record.soft_errors.push_back({line_.function, soft_error_});
  add_soft_errors(record, scores, index);
}

void MerpCall::add_soft_errors(merp::OutputRecord& record, std::span<const RequestScores> scores,
                               std::size_t index) const {
  const auto add = [&](bool applies, std::string message) {
    if (applies) record.soft_errors.push_back({line_.function, std::move(message)});
  };
  const auto add_no_peak = [&](bool applies, bool is_maximum) {
    if (applies)
      record.soft_errors.push_back({"lpk", is_maximum ? "no local maximum" : "no local minimum"});
  };
  const bool is_upward = measures_[0].polarity == upward;
  const Status status = scores[0].statuses[index];
  const Status companion = scores[1].statuses[index];
  add_no_peak(companion == Status::no_local_peak, is_upward);
  add_no_peak(status == Status::no_second_peak, !is_upward);
  add(function_.reports_polarity && scores[1].values[index] * (is_upward ? 1 : -1) < 0,
      "no such peak polarity");
  add(status == Status::no_area || companion == Status::no_area, "no such area polarity");
  add(status == Status::outside_epoch, "window goes outside of epoch");
  add(status == Status::peak_beyond_window,
      fmt::format("subsequent largest {} peak is beyond measurement window",
                  is_upward ? "negative" : "positive"));
  if (status != Status::no_onset) return;
  add(function_.kind == Kind::sustained_onset_latency,
      fmt::format("no stretch exceeds {} msec", measures_[0].duration_ms));
  add(function_.kind == Kind::baseline_onset_latency, "no stretch exceeds factor*baseline");
  add(function_.kind == Kind::extrapolated_onset_latency,
      scores[0].second_times_ms[index] < scores[0].first_times_ms[index] ? "reversed latency"
                                                                         : "poorly shaped peak");
}

}  // namespace engine

std::optional<std::size_t> detail::merp::extras_of(std::string_view function) {
  const engine::MerpCall::Function* found = engine::function_named(function);
  return found == nullptr ? std::nullopt : std::optional(found->extras.size());
}

}  // namespace erpmeter
