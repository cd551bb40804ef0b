#include "engine/request/settings.hpp"

#include <algorithm>
#include <array>

#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/support/errors.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {
namespace {

int whole_number(std::string_view option, std::string_view text) {
  const std::optional<int> value = parse_integer(text);
  if (!value) refuse_usage("{} \"{}\" is not a whole number, such as 3", option, text);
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

void refuse_component(std::string_view text) {
  if (parse_integer(text) == 0) return;
  refuse_usage(
      "component {} (ERPLAB's overlap correction of lobe limits) is not supported; leave it out",
      text);
}

using Texts = std::vector<std::string>;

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

struct Option {
  std::string_view name;
  std::string_view placeholder;
  std::string_view description;  // empty for an option that help does not show
  Uses group;
  void (*apply)(Request& request, std::string_view text);
  Texts (*show)(const Request& request);  // what `apply` would need; nothing for "all" or none
};

using Text = std::string_view;

constexpr auto options = std::to_array<Option>({
    {"measure", "NAME",
     "amplitude, mean, peak-amplitude, peak-latency, fractional-peak-latency, area, lobe-area, "
     "fractional-area-latency; or ERPLAB's name, such as meanbl",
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
    {"polarity", "SIGN", "Of the peak: positive (default) or negative", uses_peak,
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
    {"interp", "K", "Upsample K times with a cubic spline (default 1)", uses_common,
     [](Request& r, Text text) { r.measure.interp = whole_number("interp", text); },
     [](const Request& r) { return texts(r.measure.interp); }},
    {"convention", "NAME", "erplab (default): ERPLAB's numbers; continuous: exact between samples",
     uses_common,
     [](Request& r, Text text) { r.measure.convention = convention_names.parse(text); },
     [](const Request& r) { return texts(convention_names[r.measure.convention]); }},
    {"label", "TEXT", "Your name for the measure (ERPLAB's Mlabel)", uses_common,
     [](Request& r, Text text) { r.measure.label = trim(text); },
     [](const Request& r) { return texts(r.measure.label); }},
    {"component", "N", "", uses_common, [](Request&, Text text) { refuse_component(text); },
     [](const Request&) { return Texts(); }},
});

const Option& option_named(std::string_view typed) {
  const std::string name = keyword(typed);
  std::vector<std::string> choices;
  for (const Option& option : options) {
    if (option.name == name) return option;
    if (!option.description.empty()) choices.emplace_back(option.name);
  }
  refuse_usage("unknown key \"{}\"; {}", typed, suggest(typed, choices));
}

const Setting* last_named(std::string_view name, const LayeredSettings& settings) {
  const Setting* last = nullptr;
  for (const auto* layer : {&settings.defaults, &settings.own, &settings.overrides}) {
    for (const Setting& setting : *layer) {
      if (option_named(setting.name).name == name) last = &setting;
    }
  }
  return last;
}

}  // namespace

void check_name(std::string_view name) { option_named(name); }

void check_setting(const Setting& setting) {
  Request scratch;
  option_named(setting.name).apply(scratch, setting.value);
}

void check_override(const Setting& setting) {
  if (keyword(setting.name) == "measure") refuse_usage("give either a plan or a measure, not both");
  check_setting(setting);
}

void check_override_is_used(const Setting& setting, const Plan& plan) {
  const Option& option = option_named(setting.name);
  Request changed;
  option.apply(changed, setting.value);
  const bool is_used = std::ranges::any_of(plan.requests, [&](const Request& request) {
    return facts_of(request.measure.kind).uses(option.group);
  });
  if (!is_used && changed.measure != Measure()) {
    refuse_usage("no measure of the plan uses {} {}; leave it out", option.name, setting.value);
  }
}

std::vector<Setting> settings_of(const Request& request) {
  std::vector<Setting> settings;
  for (const Option& option : options) {
    if (!facts_of(request.measure.kind).uses(option.group)) continue;
    for (const std::string& text : option.show(request))
      settings.push_back({std::string(option.name), text});
  }
  return settings;
}

Request parse_request(const LayeredSettings& settings) {
  const Setting* named = last_named("measure", settings);
  if (named == nullptr) refuse_usage("no measure is named; give one, such as mean or peak-latency");
  const MeasureName name = parse_measure_name(named->value);
  const MeasureFacts& facts = facts_of(name.kind);
  if (last_named("window", settings) == nullptr) {
    refuse_usage("{} needs a window in ms, such as {}", facts.name,
                 facts.times == WindowTimes::two ? "300:600" : "400");
  }

  Request request;
  const auto apply = [&](const std::vector<Setting>& layer, bool is_shared) {
    for (const Setting& setting : layer) {
      const Option& option = option_named(setting.name);
      if (!is_shared || facts.uses(option.group)) option.apply(request, setting.value);
    }
  };
  apply(settings.defaults, true);
  if (name.area) request.measure.area = *name.area;
  apply(settings.own, false);
  apply(settings.overrides, true);

  if (name.area) {
    if (request.measure.area != *name.area && request.measure.area != Measure().area) {
      refuse_usage("{} means area {}, not {}; leave the area out, or use the name {}", named->value,
                   area_names[*name.area], area_names[request.measure.area], facts.name);
    }
    request.measure.area = *name.area;
  }
  validate(request);
  return request;
}

}  // namespace erpmeter::engine

namespace erpmeter {

const std::vector<SettingHelp>& request_settings() {
  static const std::vector<SettingHelp> help = [] {
    std::vector<SettingHelp> list;
    list.reserve(engine::options.size());
    for (const engine::Option& option : engine::options) {
      list.push_back({std::string(option.name), std::string(option.placeholder),
                      std::string(option.description), option.name == "cluster"});
    }
    return list;
  }();
  return help;
}

Request parse_request(const std::vector<Setting>& settings) {
  return engine::parse_request({{}, settings, {}});
}

}  // namespace erpmeter
