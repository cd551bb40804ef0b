#include "engine/request/options.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "engine/request/validate.hpp"
#include "erpmeter/epochs.hpp"

namespace erpmeter::engine {
namespace {

int whole_number(std::string_view option, std::string_view text) {
  const std::optional<int> value = parse_integer(text);
  if (!value) refuse_usage("{} \"{}\" is not a whole number, such as 3", option, text);
  return *value;
}

double real_number(std::string_view option, std::string_view text) {
  const std::optional<double> value = parse_number(text);
  if (!value) refuse_usage("{} \"{}\" is not a number, such as 50 or 2.5", option, text);
  return *value;
}

double parse_fraction(std::string_view text) {
  const std::optional<double> value = parse_number(text);
  if (!value) refuse_usage("fraction \"{}\" is not a number from 0 to 1; write 0.5 for 50%", text);
  return *value;
}

std::optional<Window> try_window(std::string_view text) {
  const std::vector<std::string_view> times = split(text, ':');
  const std::optional<double> start = parse_number(times.front());
  const std::optional<double> end = parse_number(times.back());
  if (times.size() > 2 || !start || !end) return std::nullopt;
  return Window{*start, times.size() == 2 ? end : std::nullopt};
}

Window parse_window(std::string_view text) {
  const std::optional<Window> window = try_window(text);
  if (!window) {
    refuse_usage("window \"{}\" is not a time or two in ms; write 300:600, or 312.5 for one", text);
  }
  return *window;
}

Baseline parse_baseline(std::string_view text) {
  if (std::ranges::count(baseline_names.words, keyword(text)) > 0)
    return {baseline_names.parse(text)};
  const std::optional<Window> times = try_window(text);
  if (!times || !times->end_ms) {
    refuse_usage("baseline \"{}\" is not pre, post, all, none, or two times such as -100:0", text);
  }
  return {Baseline::Kind::interval, times->start_ms, *times->end_ms};
}

// A later cluster replaces an earlier one of the same name.
void add_cluster(Selection& selection, std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    refuse_usage("cluster \"{}\" has no name; write it like Parietal=P3,Pz,P4", text);
  }
  const Cluster cluster{std::string(trim(text.substr(0, equals))),
                        std::string(text.substr(equals + 1))};
  std::erase_if(selection.clusters, [&](const Cluster& other) {
    return lower_ascii(other.label) == lower_ascii(cluster.label);
  });
  selection.clusters.push_back(cluster);
}

// An empty value is usually an unset shell variable, and must not quietly mean "all".
std::string choice(std::string_view option, std::string_view text) {
  if (trim(text).empty()) refuse_usage("{} is empty; give numbers or labels, or all", option);
  return std::string(text);
}

// Several lines are the equations themselves, which lets a plan stand alone.
EquationList equation_list(std::string_view option, std::string_view text) {
  if (trim(text).empty()) refuse_usage("{} is empty; name a file of equations", option);
  if (text.find('\n') == std::string_view::npos) return {.path = text};
  return {.text = std::string(text)};
}

std::string one_equation(std::string_view text) {
  if (trim(text).empty() || trim(text).find('\n') != std::string_view::npos)
    refuse_usage("equation \"{}\" is not one line, such as b3 = b2 - b1", text);
  return std::string(trim(text));
}

std::optional<double> parse_cutoff(std::string_view option, std::string_view text) {
  const std::optional<double> hz = parse_number(text);
  if (!hz && keyword(text) != "none")
    refuse_usage("{} \"{}\" is not a number of Hz, such as 30 or 0.1", option, text);
  return hz;
}

constexpr Names<bool, 2> truth_names{"truth value", {"false", "true"}};

void refuse_component(std::string_view text) {
  if (parse_integer(text) == 0) return;
  refuse_usage(
      "component {} (ERPLAB's overlap correction of lobe limits) is not supported; leave it out",
      text);
}

Texts texts(const auto& value) {
  const std::string text = fmt::format("{}", value);
  return text.empty() ? Texts() : Texts{text};
}

Texts texts(const Baseline& baseline) {
  if (baseline.kind != Baseline::Kind::interval) return texts(baseline_names[baseline.kind]);
  return texts(to_text({baseline.start_ms, baseline.end_ms}));
}

Texts texts(const std::vector<Cluster>& clusters) {
  Texts all;
  for (const Cluster& cluster : clusters) all.push_back(cluster.label + "=" + cluster.channels);
  return all;
}

Texts texts(const Texts& lines) { return lines; }

Texts texts(const std::optional<double>& number) { return number ? texts(*number) : Texts(); }

Texts texts(const EquationList& list) {
  if (list.text.empty()) return texts(list.path.string());
  return {list.text.ends_with('\n') ? list.text : list.text + '\n'};
}

using Text = std::string_view;

constexpr auto options = std::to_array<Option>({
    {"measure", "NAME",
     "amplitude, mean, peak-amplitude, peak-latency, fractional-peak-latency, area, lobe-area, "
     "fractional-area-latency, or ERPLAB's names such as meanbl; from merp: rms, peak-to-peak, "
     "ordered-peak-to-peak, centroid-latency, fractional-peak-amplitude, "
     "fractional-area-amplitude, sustained-onset-latency, baseline-onset-latency, "
     "extrapolated-onset-latency, mean-around-peak, slope, peak-slope",
     uses_common, [](Request& r, Text text) { r.measure.kind = parse_measure_name(text).kind; },
     [](const Request& r) { return texts(name_of(r.measure.kind)); }},
    {"window", "A:B", "Measurement window in ms; one time for amplitude and lobe-area", uses_common,
     [](Request& r, Text text) { r.measure.window = parse_window(text); },
     [](const Request& r) { return texts(to_text(r.measure.window)); }},
    {"baseline", "WHEN", "pre (default), post, all, none, or A:B in ms", uses_common,
     [](Request& r, Text text) { r.measure.baseline = parse_baseline(text); },
     [](const Request& r) { return texts(r.measure.baseline); }},
    {"bins", "LIST", "Numbers from 1, ranges such as 1:4, or labels (default: all)", uses_common,
     [](Request& r, Text text) { r.selection.bins = choice("bins", text); },
     [](const Request& r) { return texts(r.selection.bins); }},
    {"channels", "LIST", "Likewise, such as Fz,Cz,Pz; label:11 for a numeric label", uses_common,
     [](Request& r, Text text) { r.selection.channels = choice("channels", text); },
     [](const Request& r) { return texts(r.selection.channels); }},
    {"cluster", "NAME=LIST", "Add a channel that is the mean of others; repeatable", uses_common,
     [](Request& r, Text text) { add_cluster(r.selection, text); },
     [](const Request& r) { return texts(r.selection.clusters); }},
    {"min-trials", "N", "A bin with fewer accepted trials counts as empty", uses_common,
     [](Request& r, Text text) { r.selection.min_trials = whole_number("min-trials", text); },
     [](const Request& r) { return texts(r.selection.min_trials); }},
    {"area", "KIND", "rectified (default), positive, negative or integral", uses_area,
     [](Request& r, Text text) { r.measure.area = area_names.parse(text); },
     [](const Request& r) { return texts(area_names[r.measure.area]); }},
    {"polarity", "SIGN", "Of the peak: positive (default) or negative", uses_polarity,
     [](Request& r, Text text) { r.measure.polarity = polarity_names.parse(text); },
     [](const Request& r) { return texts(polarity_names[r.measure.polarity]); }},
    {"neighborhood", "N", "Samples on each side of a local peak (default 0: the absolute peak)",
     uses_peak,
     [](Request& r, Text text) { r.measure.neighborhood = whole_number("neighborhood", text); },
     [](const Request& r) { return texts(r.measure.neighborhood); }},
    {"if-no-peak", "WHAT", "With no local peak: nan (default), absolute or error", uses_peak,
     [](Request& r, Text text) { r.measure.if_no_peak = if_no_peak_names.parse(text); },
     [](const Request& r) { return texts(if_no_peak_names[r.measure.if_no_peak]); }},
    {"fraction", "F", "Of the peak or area, from 0 to 1 (default 0.5)", uses_fraction,
     [](Request& r, Text text) { r.measure.fraction = parse_fraction(text); },
     [](const Request& r) { return texts(r.measure.fraction); }},
    {"edge", "SIDE", "Of the peak: onset (default) or offset", uses_edge,
     [](Request& r, Text text) { r.measure.edge = edge_names.parse(text); },
     [](const Request& r) { return texts(edge_names[r.measure.edge]); }},
    {"second-fraction", "F", "The upper point of an extrapolated onset (default 0.8)",
     uses_second_fraction,
     [](Request& r, Text text) { r.measure.second_fraction = parse_fraction(text); },
     [](const Request& r) { return texts(r.measure.second_fraction); }},
    {"duration", "MS", "How long a sustained onset must last (default 50)", uses_duration,
     [](Request& r, Text text) { r.measure.duration_ms = real_number("duration", text); },
     [](const Request& r) { return texts(r.measure.duration_ms); }},
    {"factor", "X", "By which a baseline onset's area must exceed the baseline's (default 2)",
     uses_factor, [](Request& r, Text text) { r.measure.factor = real_number("factor", text); },
     [](const Request& r) { return texts(r.measure.factor); }},
    {"width", "MS", "Of a mean around the peak (default 50)", uses_width,
     [](Request& r, Text text) { r.measure.width_ms = real_number("width", text); },
     [](const Request& r) { return texts(r.measure.width_ms); }},
    {"points", "N", "Averaged at each end of a slope (default 1)", uses_points,
     [](Request& r, Text text) { r.measure.points = whole_number("points", text); },
     [](const Request& r) { return texts(r.measure.points); }},
    {"interp", "K", "Upsample K times with a cubic spline (default 1)", uses_common,
     [](Request& r, Text text) { r.measure.interp = whole_number("interp", text); },
     [](const Request& r) { return texts(r.measure.interp); }},
    {"convention", "NAME",
     "erplab (default): ERPLAB's numbers; continuous: exact between samples; merp: ERPSS's",
     uses_common,
     [](Request& r, Text text) { r.measure.convention = convention_names.parse(text); },
     [](const Request& r) { return texts(convention_names[r.measure.convention]); }},
    {"label", "TEXT", "Your name for the measure (ERPLAB's Mlabel)", uses_common,
     [](Request& r, Text text) { r.measure.label = trim(text); },
     [](const Request& r) { return texts(r.measure.label); }},
    {"component", "N", "", uses_common, [](Request&, Text text) { refuse_component(text); },
     [](const Request&) { return Texts(); }},
    {"channel-equations", "FILE", "ERPLAB's channel equations, one on each line", uses_transform,
     [](Request& r, Text text) {
       r.transform.channel_equations = equation_list("channel-equations", text);
     },
     [](const Request& r) { return texts(r.transform.channel_equations); }},
    {"bin-equations", "FILE", "ERPLAB's bin equations, applied after those", uses_transform,
     [](Request& r, Text text) {
       r.transform.bin_equations = equation_list("bin-equations", text);
     },
     [](const Request& r) { return texts(r.transform.bin_equations); }},
    {"equation", "TEXT", "One more, such as 'b3 = b2 - b1'; repeatable", uses_transform,
     [](Request& r, Text text) { r.transform.equations.push_back(one_equation(text)); },
     [](const Request& r) { return texts(r.transform.equations); }},
    {"remove-dc", "", "Subtract each waveform's mean, before any filter", uses_transform,
     [](Request& r, Text text) { r.transform.remove_dc = truth_names.parse(text); },
     [](const Request& r) { return texts(r.transform.remove_dc ? "true" : ""); }},
    {"lowpass", "HZ", "Half-amplitude cutoff of a zero-phase low-pass filter", uses_transform,
     [](Request& r, Text text) { r.transform.lowpass_hz = parse_cutoff("lowpass", text); },
     [](const Request& r) { return texts(r.transform.lowpass_hz); }},
    {"highpass", "HZ", "Likewise a high-pass; both together make a band-pass", uses_transform,
     [](Request& r, Text text) { r.transform.highpass_hz = parse_cutoff("highpass", text); },
     [](const Request& r) { return texts(r.transform.highpass_hz); }},
    {"order", "N", "Of both passes together: 2 (default), 4 or 8 give 12, 24 or 48 dB an octave",
     uses_cutoff, [](Request& r, Text text) { r.transform.order = whole_number("order", text); },
     [](const Request& r) { return texts(r.transform.order); }},
    {"design", "NAME", "butter (default) or fir", uses_cutoff,
     [](Request& r, Text text) { r.transform.design = design_names.parse(text); },
     [](const Request& r) { return texts(design_names[r.transform.design]); }},
    {"filter-bins", "LIST", "The bins to filter (default: all)", uses_filter,
     [](Request& r, Text text) { r.transform.filter_bins = choice("filter-bins", text); },
     [](const Request& r) { return texts(r.transform.filter_bins); }},
    {"filter-channels", "LIST", "The channels to filter (default: all)", uses_filter,
     [](Request& r, Text text) { r.transform.filter_channels = choice("filter-channels", text); },
     [](const Request& r) { return texts(r.transform.filter_channels); }},
});

}  // namespace

std::span<const Option> all_options() { return options; }

const Option& option_named(std::string_view typed) {
  const std::string name = keyword(typed);
  std::vector<std::string> choices;
  for (const Option& option : options) {
    if (option.name == name) return option;
    if (!option.description.empty()) choices.emplace_back(option.name);
  }
  refuse_usage("unknown key \"{}\"; {}", typed, suggest(typed, choices));
}

}  // namespace erpmeter::engine

namespace erpmeter {

std::vector<Window> parse_windows(std::string_view list) {
  std::vector<Window> windows;
  for (const std::string_view window : split(list, ','))
    windows.push_back(engine::parse_window(window));
  return windows;
}

}  // namespace erpmeter
