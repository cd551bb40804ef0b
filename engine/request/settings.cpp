#include "engine/request/settings.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/request/options.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

bool can_use(const Request& request, Uses group) {
  if (group == uses_filter) return has_filter(request.transform);
  if (group == uses_cutoff) return has_cutoff(request.transform);
  return group == uses_transform || facts_of(request.measure.kind).uses(group);
}

bool is_of_transform(const Option& option) { return option.group >= uses_transform; }

std::vector<SettingHelp> help_for(bool transform) {
  std::vector<SettingHelp> help;
  for (const Option& option : all_options()) {
    if (is_of_transform(option) != transform) continue;
    help.push_back({std::string(option.name), std::string(option.placeholder),
                    std::string(option.description),
                    option.name == "cluster" || option.name == "equation"});
  }
  return help;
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
  const bool is_used = std::ranges::any_of(
      plan.requests, [&](const Request& request) { return can_use(request, option.group); });
  if (!is_used && (changed.measure != Measure() || changed.transform != Transform())) {
    refuse_usage("no measure of the plan uses {} {}; leave it out", option.name, setting.value);
  }
}

std::vector<Setting> settings_of(const Request& request) {
  std::vector<Setting> settings;
  for (const Option& option : all_options()) {
    if (!can_use(request, option.group)) continue;
    for (const std::string& text : option.show(request))
      settings.push_back({std::string(option.name), text});
  }
  return settings;
}

std::vector<Setting> settings_of(const Transform& transform) {
  std::vector<Setting> settings = settings_of(Request{.measure = {}, .transform = transform});
  std::erase_if(settings, [](const Setting& setting) {
    return !is_of_transform(option_named(setting.name));
  });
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

  // Whether it can use a shared option may depend on a later one, such as a cutoff.
  Request unchecked;
  for (const auto* layer : {&settings.defaults, &settings.own, &settings.overrides}) {
    for (const Setting& setting : *layer)
      option_named(setting.name).apply(unchecked, setting.value);
  }
  Request request;
  const auto apply = [&](const std::vector<Setting>& layer, bool is_shared) {
    for (const Setting& setting : layer) {
      const Option& option = option_named(setting.name);
      if (!is_shared || can_use(unchecked, option.group)) option.apply(request, setting.value);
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
  static const std::vector<SettingHelp> help = engine::help_for(false);
  return help;
}

const std::vector<SettingHelp>& transform_settings() {
  static const std::vector<SettingHelp> help = engine::help_for(true);
  return help;
}

Transform parse_transform(const std::vector<Setting>& settings) {
  Request request;
  for (const Setting& setting : settings) {
    const engine::Option& option = engine::option_named(setting.name);
    if (!engine::is_of_transform(option))
      refuse_usage("{} is no step of a transform; leave it out", option.name);
    option.apply(request, setting.value);
  }
  engine::validate(request.transform);
  return request.transform;
}

Request parse_request(const std::vector<Setting>& settings, const std::vector<Setting>& defaults) {
  return engine::parse_request({defaults, settings, {}});
}

Request parse_request(const std::vector<Setting>& settings) {
  return engine::parse_request({{}, settings, {}});
}

}  // namespace erpmeter
