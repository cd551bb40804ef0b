// The tables of commands, steps and measures, from which the page makes its forms.
#include "engine/request/options.hpp"
#include "engine/request/pipeline.hpp"
#include "erpmeter/detail/interactive.hpp"
#include "report/page/page_file.hpp"
#include "report/page/script_json.hpp"

namespace erpmeter::detail {
namespace {

using report::Json;
using report::list_of;

constexpr auto kind_words = std::to_array<std::string_view>(
    {"flag", "count", "number", "choice", "interval", "list", "selection", "named-list", "text",
     "input", "table", "output"});
static_assert(kind_words.size() == static_cast<std::size_t>(OptionKind::output_file) + 1);

Json describe_option(const OptionHelp& option) {
  return {{"name", option.name},
          {"placeholder", option.placeholder},
          {"help", option.description},
          {"kind", kind_words.at(static_cast<std::size_t>(option.kind))},
          {"choices", list_of(option.choices, std::identity())},
          {"isRepeatable", option.is_repeatable},
          {"isPositional", option.is_positional},
          {"isRequired", option.is_required},
          {"defaults", option.defaults}};
}

Json describe_command(const Command& command) {
  return {{"name", command.name},
          {"summary", command.summary},
          {"groups", list_of(command.groups, [](const OptionGroup& group) {
             return Json{{"title", group.title},
                         {"isOfPlan", group.purpose == Purpose::plan},
                         {"options", list_of(group.options, describe_option)}};
           })}};
}

// The members that they are bound to must be as they start, and are changed.
Json describe_keys(const std::vector<engine::Option>& keys) {
  return list_of(keys, [](const engine::Option& key) {
    OptionHelp help = key;
    if (!help.is_required) help.defaults = key.write();
    if (key.kind == OptionKind::flag) {
      // One that is on from the start is not changed by this.
      key.read(key.name, "true");
      help.defaults = {key.write() == help.defaults ? "true" : "false"};
    }
    return describe_option(help);
  });
}

Json describe_step(std::string_view kind) {
  engine::Step step{"", "", engine::action_named(kind)};
  return {{"kind", kind}, {"options", describe_keys(engine::options_of(step))}};
}

// For each option that is not always of use: the measures that can use it, or the options of which
// one must be given too.
Json describe_uses() {
  using enum engine::Uses;
  Json uses = Json::object();
  for (const engine::RequestOption& one : engine::request_options()) {
    const std::string name(one.option.name);
    if (one.group == uses_localizer) uses[name]["options"] = {"localizer"};
    if (one.group == uses_filter || one.group == uses_cutoff)
      uses[name]["options"] = {"lowpass", "highpass", "notch"};
    if (one.group == uses_common || one.group >= uses_adaptive_window) continue;
    for (const std::string_view measure : engine::measure_names()) {
      if (engine::facts_of(engine::parse_measure_name(measure).kind).uses(one.group))
        uses[name]["measures"].push_back(measure);
    }
  }
  return uses;
}

Json describe_measure(std::string_view name) {
  const engine::MeasureFacts& facts = engine::facts_of(engine::parse_measure_name(name).kind);
  return {{"name", name}, {"hasOneTime", facts.times == engine::WindowTimes::one}};
}

}  // namespace

std::string forms_json() {
  engine::Pipeline pipeline;
  return report::script_json({{"commands", list_of(commands(), describe_command)},
                              {"pipeline", describe_keys(engine::options_of(pipeline))},
                              {"steps", list_of(engine::action_words(), describe_step)},
                              {"measures", list_of(engine::measure_names(), describe_measure)},
                              {"uses", describe_uses()}});
}

std::string look_block() { return report::look_block(); }

}  // namespace erpmeter::detail
