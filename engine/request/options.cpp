#include "engine/request/options.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/request/intervals.hpp"
#include "engine/request/validate.hpp"
#include "erpmeter/epochs.hpp"

namespace erpmeter::engine {
namespace {

double parse_fraction(Text name, Text text) {
  const std::optional<double> value = parse_number(text);
  if (!value) refuse_usage("{} \"{}\" is not a number from 0 to 1; write 0.5 for 50%", name, text);
  return *value;
}

// A later cluster replaces an earlier one of the same name.
void add_cluster(Selection& selection, std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    refuse_usage(
        "cluster \"{}\" has no name; write it like Parietal=P3,Pz,P4, or for a cluster test give "
        "pointwise --correction cluster",
        text);
  }
  const Cluster cluster{std::string(trim(text.substr(0, equals))),
                        std::string(text.substr(equals + 1))};
  std::erase_if(selection.clusters, [&](const Cluster& other) {
    return lower_ascii(other.label) == lower_ascii(cluster.label);
  });
  selection.clusters.push_back(cluster);
}

// An empty value is usually an unset shell variable, and must not quietly mean "all".
std::string parse_selection(std::string_view option, std::string_view text) {
  if (trim(text).empty()) refuse_usage("{} is empty; give numbers or labels, or all", option);
  return std::string(text);
}

// Several lines are the equations themselves, which lets a plan stand alone.
EquationList equation_list(std::string_view option, std::string_view text) {
  if (trim(text).empty()) refuse_usage("{} is empty; name a file of equations", option);
  if (text.find('\n') == std::string_view::npos) return {.path = path_of(text)};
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

// ERPLAB gives a band's upper edge first, so they may come in either order.
std::optional<Notch> parse_notch(Text /*name*/, Text text) {
  if (keyword(text) == "none") return std::nullopt;
  std::vector<double> edges_hz;
  for (const Text word : words_of(text, ": []")) edges_hz.push_back(parse_number(word).value_or(0));
  if (edges_hz.empty() || edges_hz.size() > 2 || std::ranges::min(edges_hz) <= 0)
    refuse_usage("notch \"{}\" is not a frequency in Hz, such as 60, or a band such as 45:75",
                 text);
  if (edges_hz.size() == 1) return Notch{edges_hz.front()};
  return Notch{std::ranges::min(edges_hz), std::ranges::max(edges_hz)};
}

Texts show_notch(const std::optional<Notch>& notch) {
  return notch ? Texts{to_text({notch->hz, notch->upper_hz})} : Texts();
}

void refuse_component(Text /*name*/, Text text) {
  if (parse_integer(text) == 0) return;
  refuse_usage(
      "component {} (ERPLAB's overlap correction of lobe limits) is not supported; leave it out",
      text);
}

Texts show_baseline(const Baseline& baseline) {
  if (baseline.kind != Baseline::Kind::interval) return texts_of(baseline_names[baseline.kind]);
  return {to_text({baseline.start_ms, baseline.end_ms})};
}

Texts show_equations(const EquationList& list) {
  if (list.text.empty()) return texts_of(utf8(list.path));
  return {list.text.ends_with('\n') ? list.text : list.text + '\n'};
}

constexpr auto show = [](const auto& value) { return texts_of(value); };

Option measure_option(MeasureKind& member) {
  static const std::string help = [] {
    const auto first_of_merp = measure_names().begin() + static_cast<int>(MeasureKind::rms);
    const auto first_of_floor = measure_names().begin() + static_cast<int>(MeasureKind::floor_area);
    return fmt::format(
        "{}, or ERPLAB's names such as meanbl; from merp: {}; above a floor: {}. Several take "
        "commas",
        fmt::join(measure_names().begin(), first_of_merp, ", "),
        fmt::join(first_of_merp, first_of_floor, ", "),
        fmt::join(first_of_floor, measure_names().end(), ", "));
  }();
  return custom(
             OptionKind::choice, "measure", "NAME", help, member,
             [](Text, Text text) { return parse_measure_names(text).front().kind; },
             [](MeasureKind kind) { return texts_of(name_of(kind)); })
      .with(&Option::choices, measure_names())
      .with(&Option::is_required, true);
}

Option cluster_option(Selection& selection) {
  Option option{{"cluster", "NAME=LIST",
                 "Add a channel that is the mean of others, such as Parietal=P3,Pz,P4; repeatable",
                 OptionKind::named_list},
                [&selection](Text, Text text) { add_cluster(selection, text); },
                [&selection] {
                  Texts all;
                  for (const Cluster& one : selection.clusters)
                    all.push_back(one.label + "=" + one.channels);
                  return all;
                }};
  option.is_repeatable = true;
  return option;
}

Option equation_option(Texts& lines) {
  Option option = as_typed(OptionKind::text, "equation", "TEXT",
                           "One more equation, such as 'b3 = b2 - b1'; repeatable", lines);
  option.read = [&lines](Text, Text text) { lines.push_back(one_equation(text)); };
  return option;
}

Option selection(Text name, Text help, std::string& member,
                 OptionKind kind = OptionKind::selection) {
  return custom(kind, name, "LIST", help, member, parse_selection, show);
}

Option fraction(Text name, Text help, double& member) {
  return custom(OptionKind::number, name, "F", help, member, parse_fraction, show);
}

Option cutoff(Text name, Text help, std::optional<double>& member) {
  return custom(OptionKind::number, name, "HZ", help, member, parse_cutoff, show)
      .with(&Option::takes_none, true);
}

Option equation_file(Text name, Text help, EquationList& member) {
  return custom(OptionKind::input_file, name, "FILE", help, member, equation_list, show_equations);
}

// A window and a table of them take each other's place.
Option window_option(Measure& measure) {
  Option option{{"window",
                 "A:B",
                 "Measurement window in ms; one time for amplitude and lobe-area",
                 OptionKind::interval,
                 {},
                 ':'},
                [&measure](Text, Text text) {
                  measure.window = parse_window(text);
                  measure.window_table.clear();
                },
                [&measure] {
                  return measure.window_table.empty() ? Texts{to_text(measure.window)} : Texts();
                }};
  option.is_required = true;
  return option;
}

Option window_table_option(Measure& measure) {
  Option option = input_file("windows", "FILE",
                             "A table with each person's own window: file, start and end in ms",
                             measure.window_table);
  option.read = [&measure](Text, Text path) {
    if (trim(path).empty() || (try_window(path) && path.find(':') != Text::npos))
      refuse_usage("windows \"{}\" is no table's name; for one window, give --window", path);
    measure.window_table = path_of(path);
    measure.window = {};
  };
  return option;
}

std::optional<Window> parse_counter_window(Text /*name*/, Text text) {
  return keyword(text) == "none" ? std::nullopt : std::optional(parse_window(text));
}

// One time is as far to either side.
Window parse_around(Text /*name*/, Text text) {
  const std::optional<Window> offsets = try_window(text);
  if (!offsets) refuse_usage("around \"{}\" is not in ms from the peak; write -50:50, or 50", text);
  if (offsets->end_ms) return *offsets;
  return {-std::abs(offsets->start_ms), std::abs(offsets->start_ms)};
}

// The measures that have a floor start from 0, and so keep it in a member of their own.
Option length_option(Text name, Text help, Measure& measure, double Measure::*usual,
                     double Measure::*with_floor) {
  const auto member = [=, &measure]() -> double& {
    return measure.*(has_floor(measure.kind) ? with_floor : usual);
  };
  return {{name, "MS", help, OptionKind::number},
          [member](Text called, Text text) { parse_into(member(), called, text); },
          [member] { return texts_of(member()); }};
}

std::vector<RequestOption> floor_options(Measure& measure) {
  const auto show_window = [](const std::optional<Window>& window) {
    return window ? Texts{to_text(*window)} : Texts();
  };
  return {
      {uses_floor,
       fraction("floor", "The share of the peak above which a floor area counts (default 0.5)",
                measure.floor)},
      {uses_floor, flag("whole-window", "Take a floor area from the whole window, not one lobe",
                        measure.takes_whole_window)},
      {uses_counter_peak,
       custom(OptionKind::interval, "counter-window", "A:B",
              "Measure a floor's height from the opposite peak in this window, instead of from 0",
              measure.counter_window, parse_counter_window, show_window)
           .with(&Option::takes_none, true)},
      {uses_threshold, number("threshold", "UV", "The voltage that a threshold onset passes, in µV",
                              measure.threshold_uv)}};
}

std::vector<RequestOption> adaptive_options(Measure& measure) {
  Localizer& localizer = measure.localizer;
  Option scope = choice(
      "localizer", "SCOPE",
      "study or person: measure around the peak, within --window, of the wave collapsed over bins",
      localizer.scope, localizer_names);
  scope.write = [&localizer, all = scope.write] {
    return localizer.scope == Localizer::Scope::none ? Texts() : all();
  };
  return {
      {uses_adaptive_window, window_table_option(measure)},
      {uses_adaptive_window, scope},
      {uses_localizer,
       custom(OptionKind::interval, "around", "A:B",
              "The window around the localizer's peak, in ms; by default -50:50", localizer.around,
              parse_around, [](const Window& offsets) { return Texts{to_text(offsets)}; })},
      {uses_localizer,
       choice("localizer-polarity", "SIGN",
              "The sign of the localizer's peak (default: the measure's, or positive)",
              localizer.polarity, polarity_names)},
      {uses_localizer,
       number("localizer-neighborhood", "N",
              "Samples on each side of the localizer's peak (default 3)", localizer.neighborhood)},
      {uses_localizer, selection("localizer-bins",
                                 "The bins that the localizer collapses (default: those measured)",
                                 localizer.bins)},
      {uses_localizer,
       selection("localizer-channels", "The channels that it averages (default: those measured)",
                 localizer.channels)}};
}

}  // namespace

Option baseline_option(Baseline& baseline) {
  return custom(
             OptionKind::interval, "baseline", "WHEN",
             "pre (default), post, all, none, or A:B in ms", baseline,
             [](Text, Text text) { return parse_baseline(text); }, show_baseline)
      .with(&Option::takes_none, true);
}

std::vector<RequestOption> options_of(Request& request) {
  Measure& measure = request.measure;
  Selection& chosen = request.selection;
  std::vector<RequestOption> options{
      {uses_common, measure_option(measure.kind)},
      {uses_common, window_option(measure)},
      {uses_common, baseline_option(measure.baseline)},
      {uses_common,
       selection("bins", "Numbers from 1, ranges such as 1:4, or labels (default: all)",
                 chosen.bins)},
      {uses_common, selection("channels",
                              "Numbers, ranges or labels, such as Fz,Cz,Pz; label:11 for a numeric "
                              "label (default: all)",
                              chosen.channels)},
      {uses_common, cluster_option(chosen)},
      {uses_common, number("min-trials", "N", "A bin with fewer accepted trials counts as empty",
                           chosen.min_trials)},
      {uses_area, choice("area", "KIND",
                         "rectified (default) counts both signs as positive; positive or negative "
                         "counts one; integral subtracts the negative",
                         measure.area, area_names)},
      {uses_polarity,
       choice("polarity", "SIGN", "Whether the peak is positive (default) or negative",
              measure.polarity, polarity_names)},
      {uses_peak, number("neighborhood", "N",
                         "Samples on each side of a local peak (default 0: the absolute peak; "
                         "ERPLAB's dialog has 5)",
                         measure.neighborhood)},
      {uses_peak, choice("if-no-peak", "WHAT",
                         "If there is no local peak: nan (default) for no score, absolute for the "
                         "absolute peak, or error to stop",
                         measure.if_no_peak, if_no_peak_names)},
      {uses_fraction,
       fraction("fraction",
                "The share of the peak or area, from 0 to 1, so that 0.5 is 50% (default 0.5)",
                measure.fraction)},
      {uses_edge, choice("edge", "SIDE",
                         "Look before the peak for its onset (default), or after it for its offset",
                         measure.edge, edge_names)},
      {uses_second_fraction,
       fraction("second-fraction", "The upper point of an extrapolated onset (default 0.8)",
                measure.second_fraction)},
      {uses_duration,
       length_option("duration",
                     "How long a sustained onset must last (default 50), or a threshold onset (0)",
                     measure, &Measure::duration_ms, &Measure::hold_ms)},
      {uses_factor,
       number("factor", "X",
              "How many times a baseline onset's area must exceed the baseline's (default 2)",
              measure.factor)},
      {uses_width,
       length_option(
           "width",
           "The length of a mean around the peak (default 50), or of the peak of a floor (0)",
           measure, &Measure::width_ms, &Measure::peak_width_ms)},
      {uses_points,
       number("points", "N", "How many samples are averaged at each end of a slope (default 1)",
              measure.points)},
      {uses_common,
       number("interp", "K", "Upsample so many times with a cubic spline (default 1: not at all)",
              measure.interp)},
      {uses_common,
       choice(
           "convention", "NAME",
           "erplab (default): ERPLAB's numbers; continuous: exact between samples; merp: ERPSS's",
           measure.convention, convention_names)},
      {uses_common,
       custom(
           OptionKind::text, "label", "TEXT", "Your name for the measure (ERPLAB's Mlabel)",
           measure.label, [](Text, Text typed) { return trim(typed); }, show)},
      {uses_common,
       {{"component", "N", "", OptionKind::count}, refuse_component, [] { return Texts(); }}}};
  std::ranges::move(floor_options(measure), std::back_inserter(options));
  std::ranges::move(adaptive_options(measure), std::back_inserter(options));
  std::ranges::move(options_of(request.transform), std::back_inserter(options));
  return options;
}

std::vector<RequestOption> options_of(Transform& transform) {
  return {
      {uses_transform,
       equation_file("channel-equations", "ERPLAB's channel equations, one on each line",
                     transform.channel_equations)},
      {uses_transform,
       equation_file("bin-equations", "ERPLAB's bin equations, applied after the channel equations",
                     transform.bin_equations)},
      {uses_transform, equation_option(transform.equations)},
      {uses_transform,
       flag("remove-dc", "Subtract each waveform's mean, before any filter", transform.remove_dc)},
      {uses_transform, cutoff("lowpass", "Half-amplitude cutoff of a zero-phase low-pass filter",
                              transform.lowpass_hz)},
      {uses_transform,
       cutoff("highpass",
              "Half-amplitude cutoff of a high-pass filter; with a low-pass, it makes a band-pass",
              transform.highpass_hz)},
      {uses_transform,
       custom(OptionKind::interval, "notch", "HZ",
              "Remove line noise: 60 for a narrow notch, or 45:75 to stop that band",
              transform.notch, parse_notch, show_notch)
           .with(&Option::takes_none, true)},
      {uses_cutoff, number("order", "N",
                           "How steep the filter is: 2 (default), 4 or 8 give 12, 24 or 48 dB an "
                           "octave, in both passes together",
                           transform.order)},
      {uses_cutoff, choice("design", "NAME", "butter (default) for a Butterworth filter, or fir",
                           transform.design, design_names)},
      {uses_filter, selection("filter-bins", "The bins to filter (default: all)",
                              transform.filter_bins, OptionKind::list)},
      {uses_filter, selection("filter-channels", "The channels to filter (default: all)",
                              transform.filter_channels, OptionKind::list)}};
}

std::vector<RequestOption> options_of_waveforms(Request& request) {
  constexpr auto wanted =
      std::to_array<Text>({"window", "baseline", "bins", "channels", "cluster", "min-trials"});
  std::vector<RequestOption> options = options_of(request);
  std::erase_if(options, [&](const RequestOption& one) {
    return !one.is_of_transform() && std::ranges::count(wanted, one.option.name) == 0;
  });
  options.front().option.description = "The first and last time, in ms";
  return options;
}

const std::vector<RequestOption>& request_options() {
  static Request unseen;
  static const std::vector<RequestOption> options = options_of(unseen);
  return options;
}

const RequestOption& option_named(const std::vector<RequestOption>& options,
                                  std::string_view typed) {
  const std::string name = keyword(typed);
  for (const RequestOption& one : options) {
    if (one.option.name == name) return one;
  }
  Texts known;
  for (const RequestOption& one : options) {
    if (!one.option.description.empty()) known.emplace_back(one.option.name);
  }
  refuse_key(typed, known);
}

}  // namespace erpmeter::engine

namespace erpmeter {

Criterion parse_criterion(std::string_view name) { return engine::criterion_names.parse(name); }

Tail parse_tail(std::string_view name) { return engine::tail_names.parse(name); }

}  // namespace erpmeter
