#include "engine/request/settings.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/options.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

bool can_use(const Request& request, Uses group) {
  if (group == uses_localizer) return has_localizer(request.measure);
  if (group == uses_filter) return has_filter(request.transform);
  if (group == uses_cutoff) return has_cutoff(request.transform);
  return group == uses_transform || facts_of(request.measure.kind).uses(group);
}

std::vector<SettingHelp> help_for(bool transform) {
  std::vector<SettingHelp> help;
  for (const RequestOption& one : request_options()) {
    const OptionHelp& option = one.option;
    if (one.is_of_transform() != transform) continue;
    help.push_back({std::string(option.name), std::string(option.placeholder),
                    std::string(option.description), option.is_repeatable});
  }
  return help;
}

// A request that settings are being read into.
struct Draft {
  Request request;
  std::vector<RequestOption> options = options_of(request);

  const RequestOption& apply(const Setting& setting) {
    const RequestOption& named = option_named(options, setting.name);
    named.option.read(named.option.name, setting.value);
    return named;
  }
};

const Setting* last_named(std::string_view name, const LayeredSettings& settings) {
  const Setting* last = nullptr;
  for (const auto* layer : {&settings.defaults, &settings.own, &settings.overrides}) {
    for (const Setting& setting : *layer) {
      if (help_of(setting.name).name == name) last = &setting;
    }
  }
  return last;
}

void refuse_two_windows(const LayeredSettings& settings) {
  for (const auto* layer : {&settings.defaults, &settings.own, &settings.overrides}) {
    const LayeredSettings alone{*layer, {}, {}};
    const Setting* table = last_named("windows", alone);
    if (const Setting* window = last_named("window", alone); window != nullptr && table != nullptr)
      refuse_usage("window {} and windows {} are rivals; leave out one of them", window->value,
                   table->value);
  }
}

std::vector<Setting> usable_settings(const Request& request,
                                     const std::vector<RequestOption>& options) {
  std::vector<Setting> settings;
  for (const RequestOption& one : options) {
    if (can_use(request, one.group)) add_settings_of(one.option, settings);
  }
  return settings;
}

}  // namespace

const OptionHelp& help_of(std::string_view name) {
  return option_named(request_options(), name).option;
}

void check_setting(const Setting& setting) { Draft().apply(setting); }

void check_override(const Setting& setting) {
  if (keyword(setting.name) == "measure") refuse_usage("give either a plan or a measure, not both");
  check_setting(setting);
}

bool can_use(const Request& request, std::string_view option) {
  return can_use(request, option_named(request_options(), option).group);
}

void check_is_used(const Setting& setting, const std::vector<Request>& requests) {
  Draft draft;
  const RequestOption& named = draft.apply(setting);
  const bool is_used = std::ranges::any_of(
      requests, [&](const Request& request) { return can_use(request, named.group); });
  if (!is_used && (draft.request.measure != Measure() || draft.request.transform != Transform()))
    refuse_usage("none of the measures uses {} {}; leave it out", named.option.name, setting.value);
}

std::vector<Setting> settings_of(Request request) {
  return usable_settings(request, options_of(request));
}

std::vector<Setting> settings_of(Transform transform) {
  return usable_settings({.measure = {}, .transform = transform}, options_of(transform));
}

Request parse_request(const LayeredSettings& settings) {
  const Setting* named = last_named("measure", settings);
  if (named == nullptr) refuse_usage("no measure is named; give one, such as mean or peak-latency");
  if (parse_measure_names(named->value).size() > 1)
    refuse_usage("measure \"{}\" is several, but only one can be taken here", named->value);
  const MeasureName name = parse_measure_name(named->value);
  const MeasureFacts& facts = facts_of(name.kind);
  refuse_two_windows(settings);
  if (last_named("window", settings) == nullptr && last_named("windows", settings) == nullptr) {
    refuse_usage("{} needs a window in ms, such as {}", facts.name,
                 facts.times == WindowTimes::two ? "300:600" : "400");
  }

  // Whether it can use a shared option may depend on a later one, such as a cutoff.
  Draft draft;
  Request& request = draft.request;
  for (const auto* layer : {&settings.defaults, &settings.own, &settings.overrides}) {
    for (const Setting& setting : *layer) draft.apply(setting);
  }
  const Request unchecked = std::exchange(request, {});
  request.measure.kind = name.kind;
  const auto apply = [&](const std::vector<Setting>& layer, bool is_shared) {
    for (const Setting& setting : layer) {
      const RequestOption& one = option_named(draft.options, setting.name);
      if (one.option.name != "measure" && (!is_shared || can_use(unchecked, one.group)))
        draft.apply(setting);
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

std::vector<Request> parse_requests(const LayeredSettings& settings) {
  const Setting* named = last_named("measure", settings);
  if (named == nullptr || split(named->value, ',').size() == 1) return {parse_request(settings)};
  LayeredSettings shared = settings;
  refuse_two_windows(settings);
  const LayeredSettings own{settings.own, {}, {}};
  if (last_named("window", own) != nullptr || last_named("windows", own) != nullptr)
    std::erase_if(shared.defaults, [](const Setting& setting) {
      return help_of(setting.name).name.starts_with("window");
    });
  shared.defaults.insert(shared.defaults.end(), settings.own.begin(), settings.own.end());
  std::vector<Request> requests;
  for (const std::string_view name : split(named->value, ',')) {
    shared.own = {{"measure", std::string(name)}};
    requests.push_back(parse_request(shared));
  }
  for (const Setting& setting : settings.own) check_is_used(setting, requests);
  return requests;
}

}  // namespace erpmeter::engine

namespace erpmeter {

const std::vector<SettingHelp>& request_settings() {
  static const std::vector<SettingHelp> help = engine::help_for(false);
  return help;
}

const std::vector<SettingHelp>& transform_settings() {
  static const std::vector<SettingHelp> help = engine::help_for(true);
  return help;
}

Transform parse_transform(const std::vector<Setting>& settings) {
  engine::Draft draft;
  for (const Setting& setting : settings) {
    if (const engine::RequestOption& named = draft.apply(setting); !named.is_of_transform())
      refuse_usage("{} is no step of a transform; leave it out", named.option.name);
  }
  engine::validate(draft.request.transform);
  return draft.request.transform;
}

Request parse_request(const std::vector<Setting>& settings, const std::vector<Setting>& defaults) {
  return engine::parse_request({defaults, settings, {}});
}

Plan parse_plan(const std::vector<Setting>& settings, const std::vector<Setting>& defaults) {
  return {engine::parse_requests({defaults, settings, {}})};
}

Request parse_request(const std::vector<Setting>& settings) {
  return engine::parse_request({{}, settings, {}});
}

}  // namespace erpmeter
