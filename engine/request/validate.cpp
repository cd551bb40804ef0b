#include "engine/request/validate.hpp"

#include <cfloat>
#include <cmath>

#include "base/errors.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"

namespace erpmeter::engine {
namespace {

void validate_interval(std::string_view what, double start_ms, double end_ms) {
  if (!std::isfinite(start_ms) || !std::isfinite(end_ms)) {
    refuse_usage("{} {}:{} is not made of numbers; give times in ms", what, start_ms, end_ms);
  }
  if (start_ms > end_ms) {
    refuse_usage("{0} {1}:{2} is reversed; write the earlier time first: {2}:{1}", what, start_ms,
                 end_ms);
  }
}

void validate_localizer(const Measure& measure) {
  const Localizer& localizer = measure.localizer;
  if (!measure.window_table.empty())
    refuse_usage("windows and localizer both place the window; leave out one of them");
  if (!(measure.window.end_ms > measure.window.start_ms))
    refuse_usage("a localizer looks for its peak between two times, such as 250:700, not {}",
                 to_text(measure.window));
  validate_interval("window", measure.window.start_ms, *measure.window.end_ms);
  const auto [before, after] = localizer.around;
  if (!(before <= 0 && after >= 0 && after > before && std::isfinite(*after - before)))
    refuse_usage("around {} does not surround the peak; write it like -50:50",
                 to_text(localizer.around));
  if (measure.kind == MeasureKind::amplitude && localizer.around != Localizer().around)
    refuse_usage(
        "amplitude is taken at the localizer's peak; leave out around, or measure the mean");
  if (localizer.neighborhood < 0)
    refuse_usage("localizer-neighborhood {} is negative; give a number of samples",
                 localizer.neighborhood);
}

void validate_floor_options(const Measure& measure) {
  const std::string_view name = facts_of(measure.kind).name;
  if (measure.convention == Convention::merp)
    refuse_usage("merp has no {}; use another convention", name);
  for (const auto& [option, ms] :
       {std::pair("width", measure.peak_width_ms), {"duration", measure.hold_ms}}) {
    if (!(ms >= 0 && std::isfinite(ms))) refuse_usage("{} {} is below 0; raise it", option, ms);
  }
  if (const std::optional<Window>& counter = measure.counter_window) {
    if (!counter->end_ms)
      refuse_usage("counter-window {} is one time; give two, such as 150:300", to_text(*counter));
    validate_interval("counter-window", counter->start_ms, *counter->end_ms);
  }
  if (measure.kind != MeasureKind::threshold_onset_latency) return;
  if (!measure.threshold_uv || !std::isfinite(*measure.threshold_uv))
    refuse_usage("{} needs a voltage in µV, as in --threshold 2", name);
  if (*measure.threshold_uv < 0 && measure.polarity == Polarity::positive)
    refuse_usage("threshold {} is below zero; for a negative component, add --polarity negative",
                 *measure.threshold_uv);
}

void validate_shape_options(const Measure& measure) {
  const auto require_positive = [](std::string_view option, double value) {
    if (!(value > 0 && std::isfinite(value)))
      refuse_usage("{} {} is not above 0; raise it", option, value);
  };
  require_positive("duration", measure.duration_ms);
  require_positive("factor", measure.factor);
  require_positive("points", measure.points);
  if (measure.width_ms != 0) require_positive("width", measure.width_ms);
  if (measure.convention == Convention::merp) {
    if (measure.kind == MeasureKind::lobe_area)
      refuse_usage("merp has no lobe-area; use another convention");
  } else if (measure.kind == MeasureKind::extrapolated_onset_latency &&
             measure.fraction >= measure.second_fraction) {
    refuse_usage("fraction {} is not below second-fraction {}; give the lower point first",
                 measure.fraction, measure.second_fraction);
  }
}

// An option that is silently ignored would let a wrong method into a paper.
void refuse_unused_options(const MeasureFacts& facts, const Measure& measure) {
  const Measure usual;
  const auto check = [&](Uses group, bool differs, std::string_view option, const auto& value,
                         std::string_view users) {
    if (differs && !facts.uses(group)) {
      refuse_usage("{} does not use {} {}; leave it out, or choose {}", facts.name, option, value,
                   users);
    }
  };
  check(uses_area, measure.area != usual.area, "area", area_names[measure.area],
        has_floor(measure.kind) ? "a polarity" : "an area measure");
  check(uses_polarity, measure.polarity != usual.polarity, "polarity",
        polarity_names[measure.polarity],
        facts.uses(uses_area)    ? "area negative"
        : has_localizer(measure) ? "localizer-polarity"
                                 : "a peak measure");
  check(uses_peak, measure.neighborhood != usual.neighborhood, "neighborhood", measure.neighborhood,
        "a peak measure");
  check(uses_peak, measure.if_no_peak != usual.if_no_peak, "if-no-peak",
        if_no_peak_names[measure.if_no_peak], "a peak measure");
  check(uses_fraction, measure.fraction != usual.fraction, "fraction", measure.fraction,
        facts.uses(uses_floor) ? "floor" : "a fractional latency");
  check(uses_edge, measure.edge != usual.edge, "edge", edge_names[measure.edge],
        "fractional-peak-latency");
  check(uses_second_fraction, measure.second_fraction != usual.second_fraction, "second-fraction",
        measure.second_fraction, "extrapolated-onset-latency");
  check(uses_duration, measure.duration_ms != usual.duration_ms, "duration", measure.duration_ms,
        "sustained-onset-latency");
  check(uses_factor, measure.factor != usual.factor, "factor", measure.factor,
        "baseline-onset-latency");
  check(uses_width, measure.width_ms != usual.width_ms, "width", measure.width_ms,
        "mean-around-peak");
  check(uses_points, measure.points != usual.points, "points", measure.points, "slope");
  check(uses_floor, measure.floor != usual.floor, "floor", measure.floor,
        facts.uses(uses_counter_peak) ? "fraction" : "floor-area");
  check(uses_floor, measure.takes_whole_window, "whole-window", true, "floor-area");
  if (measure.counter_window)
    check(uses_counter_peak, true, "counter-window", to_text(*measure.counter_window),
          "a measure such as floor-area");
  check(uses_threshold, measure.threshold_uv.has_value(), "threshold",
        measure.threshold_uv.value_or(0), "threshold-onset-latency");
  check(uses_counter_peak, measure.peak_width_ms != 0, "width", measure.peak_width_ms,
        "a measure such as floor-area");
  check(uses_threshold, measure.hold_ms != 0, "duration", measure.hold_ms,
        "threshold-onset-latency");
  if (!has_localizer(measure) && measure.localizer != usual.localizer)
    refuse_usage(
        "around and the localizer's other options need a localizer; add --localizer study");
}

}  // namespace

std::string to_text(const Window& window) {
  const auto side = [](double ms) { return std::isinf(ms) ? "" : fmt::format("{}", ms); };
  return side(window.start_ms) + (window.end_ms ? ":" + side(*window.end_ms) : "");
}

void validate_window(MeasureKind kind, const Window& window) {
  const MeasureFacts& facts = facts_of(kind);
  if (facts.times == WindowTimes::one && window.end_ms) {
    refuse_usage("{} takes one time, not the window {}; give one time, or measure the mean",
                 facts.name, to_text(window));
  }
  if (facts.times == WindowTimes::two && !window.end_ms) {
    refuse_usage("{} takes a window of two times, such as 300:600, not {}", facts.name,
                 to_text(window));
  }
  validate_interval("window", window.start_ms, window.end_ms.value_or(window.start_ms));
}

void validate(const Measure& measure) {
  const MeasureFacts& facts = facts_of(measure.kind);
  if (has_localizer(measure)) {
    validate_localizer(measure);
  } else if (measure.window_table.empty()) {
    validate_window(measure.kind, measure.window);
  }
  if (measure.baseline.kind == Baseline::Kind::interval) {
    // Either end may be open.
    validate_interval("baseline", std::max(measure.baseline.start_ms, -DBL_MAX),
                      std::min(measure.baseline.end_ms, DBL_MAX));
  }
  for (const auto& [option, share] : {std::pair("fraction", measure.fraction),
                                      {"second-fraction", measure.second_fraction},
                                      {"floor", measure.floor}}) {
    if (share >= 0 && share <= 1) continue;
    const double percent = share > 1 && share <= 100 ? share : 50;
    refuse_usage("{} {} is outside 0 to 1; write {} for {}%", option, share, percent / 100,
                 percent);
  }
  validate_shape_options(measure);
  if (has_floor(measure.kind)) validate_floor_options(measure);
  if (measure.neighborhood < 0) {
    refuse_usage(
        "neighborhood {} is negative; give a number of samples, or 0 for the absolute peak",
        measure.neighborhood);
  }
  if (measure.interp < 1 || measure.interp > most_interp) {
    refuse_usage("interp {} is outside 1 to {}; 1 means no upsampling", measure.interp,
                 most_interp);
  }
  refuse_unused_options(facts, measure);
}

std::vector<double> frequencies_of(const Transform& transform) {
  std::vector<double> all_hz;
  for (const std::optional<double>& hz : {transform.lowpass_hz, transform.highpass_hz}) {
    if (hz) all_hz.push_back(*hz);
  }
  if (transform.notch) all_hz.push_back(transform.notch->hz);
  if (has_stop_band(transform)) all_hz.push_back(*transform.notch->upper_hz);
  return all_hz;
}

void validate(const Transform& transform) {
  for (const double cutoff_hz : frequencies_of(transform)) {
    if (!(cutoff_hz > 0))
      refuse_usage("cutoff {} is not above 0 Hz; raise it, or leave it out", cutoff_hz);
  }
  if (has_stop_band(transform) && transform.notch->upper_hz <= transform.notch->hz)
    refuse_usage("the notch's band has no width; give two frequencies that ascend, as in 45:75");
  if (has_stop_band(transform) && transform.design == FilterDesign::fir)
    refuse_usage(
        "a notch over a band is a Butterworth filter; give one frequency, or design butter");
  if (transform.lowpass_hz && transform.highpass_hz >= transform.lowpass_hz) {
    refuse_usage("highpass {} is not below lowpass {}, so nothing would pass; swap them",
                 *transform.highpass_hz, *transform.lowpass_hz);
  }
  if (transform.order < 2 || transform.order % 2 != 0)
    refuse_usage("order {} is not an even number from 2; it counts both passes, so use 2, 4 or 8",
                 transform.order);
  const Transform usual;
  const bool shapes_filter = transform.order != usual.order || transform.design != usual.design;
  const bool aims_filter = !transform.filter_bins.empty() || !transform.filter_channels.empty();
  if ((shapes_filter && !has_cutoff(transform)) || (aims_filter && !has_filter(transform))) {
    refuse_usage("{} have no filter to act on; add lowpass or highpass",
                 shapes_filter ? "order and design" : "filter-bins and filter-channels");
  }
}

void validate(const Request& request) {
  validate(request.measure);
  validate(request.transform);
  if (request.selection.min_trials < 0) {
    refuse_usage("min-trials {} is negative; give a number of trials",
                 request.selection.min_trials);
  }
  for (const Cluster& cluster : request.selection.clusters) {
    if (trim(cluster.label).empty() || trim(cluster.channels).empty()) {
      refuse_usage("cluster \"{}={}\" needs a name and channels, such as Parietal=P3,Pz,P4",
                   cluster.label, cluster.channels);
    }
  }
}

void validate_alpha(std::string_view name, double p) {
  if (!(p >= 1e-12 && p < 0.5))
    refuse_usage("{} {} is not between 0 and 0.5; write 0.05 for 5%", name, p);
}

void validate(const Plan& plan) {
  if (plan.requests.empty()) refuse_usage("the plan has no measure; add at least one");
  for (const Request& request : plan.requests) validate(request);
}

}  // namespace erpmeter::engine
