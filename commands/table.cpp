// The list of commands, and the functions that front ends call.
#include <array>
#include <mutex>
#include <set>

#include "commands/job/declaration.hpp"

namespace erpmeter {
namespace command {

using Maker = std::unique_ptr<Declaration>();
// NOLINTBEGIN(readability-redundant-declaration): they are so only where the folder is one unit
Maker multiverse_command, reliability_command, plot_multiverse_command, plot_reliability_command,
    process_command, measure_command, jackknife_command, permute_command, pointwise_command,
    sme_command, plot_waveforms_command, plot_map_command, plot_filter_command, average_command,
    grand_average_command, transform_command, convert_command, pack_command, info_command,
    history_command, run_command, simulate_command, bench_command;
// NOLINTEND(readability-redundant-declaration)

namespace {

constexpr std::array makers{process_command,
                            measure_command,
                            jackknife_command,
                            permute_command,
                            pointwise_command,
                            multiverse_command,
                            sme_command,
                            reliability_command,
                            plot_waveforms_command,
                            plot_map_command,
                            plot_filter_command,
                            plot_multiverse_command,
                            plot_reliability_command,
                            average_command,
                            grand_average_command,
                            transform_command,
                            convert_command,
                            pack_command,
                            info_command,
                            history_command,
                            run_command,
                            simulate_command,
                            bench_command};

Command described(Declaration& declaration) {
  Command command = declaration.help();
  for (const Group& group : declaration.all_options()) {
    command.groups.push_back({group.title, group.purpose, {}});
    for (const Option& option : group.options) {
      OptionHelp& help = command.groups.back().options.emplace_back(option);
      if (!option.is_required && help.defaults.empty()) help.defaults = option.write();
    }
  }
  return command;
}

// `run` passes any option on to the command in its file, and its help leaves those out.
OptionGroup overrides_for(const Command& run) {
  std::set<std::string_view> seen;
  OptionGroup overrides{"", Purpose::analysis, {}};
  for (const auto make : makers) {
    for (const Group& group : make()->all_options()) {
      for (const OptionHelp& option : group.options) {
        if (!seen.insert(option.name).second || run.find(option.name) != nullptr) continue;
        overrides.options.emplace_back(option).description = "";
        overrides.options.back().is_positional = false;
      }
    }
  }
  return overrides;
}

// Each on demand, as describing them all would add to the start of every run.
const Command& command_at(std::size_t index) {
  static std::array<std::once_flag, makers.size()> is_described;
  static std::array<Command, makers.size()> all;
  std::call_once(is_described.at(index), [&command = all.at(index), make = makers.at(index)] {
    command = described(*make());
    if (make == run_command) command.groups.push_back(overrides_for(command));
  });
  return all.at(index);
}

// A name of two words may also have - or _ between them.
std::size_t index_of(std::string_view name, std::string_view also_offered = {}) {
  const std::string typed = replaced(keyword(name), ' ', '-');
  std::vector<std::string> names;
  for (const auto make : makers) {
    if (replaced(names.emplace_back(make()->help().name), ' ', '-') == typed)
      return names.size() - 1;
  }
  if (typed == "plot" || typed.starts_with("plot-")) {
    std::erase_if(names, [](const std::string& one) { return !one.starts_with("plot "); });
    refuse_usage("\"{}\" does not say what to plot; it must begin with one of: {}", name,
                 fmt::join(names, ", "));
  }
  if (!also_offered.empty()) names.emplace(names.begin(), also_offered);
  refuse_usage("unknown command \"{}\"; {}", name, suggest(name, names));
}

}  // namespace

std::unique_ptr<Declaration> declaration_of(std::string_view command) {
  return makers.at(index_of(command))();
}

}  // namespace command

const std::vector<Command>& commands() {
  static const std::vector<Command> all = [] {
    std::vector<Command> list;
    while (list.size() < command::makers.size()) list.push_back(command::command_at(list.size()));
    return list;
  }();
  return all;
}

const Command& command_named(std::string_view name) {
  return command::command_at(command::index_of(name));
}

const Command& detail::command_or_own(std::string_view name, const Command& own) {
  return name == own.name ? own : command::command_at(command::index_of(name, own.name));
}

RunReport run(const Invocation& invocation, const Inputs& inputs, const Execution& execution) {
  return command::declaration_of(invocation.command)->execute(invocation, inputs, execution, {});
}

RunReport run(std::string_view command, const std::vector<Setting>& settings, const Inputs& inputs,
              const Execution& execution) {
  return run(Invocation{std::string(command), settings}, inputs, execution);
}

void apply_settings(const std::vector<Setting>& settings, Inputs& inputs, Execution& execution) {
  bool is_quiet = false;
  command::Groups groups{command::input_group(inputs), command::epoch_group(inputs.epochs),
                         command::running_group(execution, is_quiet, true)};
  groups.front() = command::without(groups.front(), {"files", "list"});
  for (const Setting& setting : settings) command::apply_setting(groups, setting);
  if (is_quiet) execution.on_warning = nullptr;
}

}  // namespace erpmeter
