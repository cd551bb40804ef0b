#include "cli/program.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>

#include "cli/command.hpp"

namespace erpmeter::cli {
namespace {

// CLI11's own conversion reads 010 as octal and -1 as a huge unsigned number.
template <class Number>
void read_into(Number* target, const std::string& name, const std::string& text) {
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, *target);
  if (parsed.ec != std::errc() || parsed.ptr != end) {
    throw UsageError(fmt::format("{} \"{}\" is not a {}; write it in digits", name, text,
                                 std::is_integral_v<Number> ? "whole number in range" : "number"));
  }
}
template <class Number>
void read_into(std::optional<Number>* target, const std::string& name, const std::string& text) {
  read_into(&target->emplace(), name, text);
}
void read_into(bool* target, const std::string& /*name*/, const std::string& /*text*/) {
  *target = true;
}
void read_into(std::string* target, const std::string& /*name*/, const std::string& text) {
  *target = text;
}
void read_into(const Option::Reader& reader, const std::string& /*name*/, const std::string& text) {
  reader(text);
}

CLI::Option* add_option(CLI::App& app, const Option& option) {
  if (bool* const* flag = std::get_if<bool*>(&option.target))
    return app.add_flag(option.names, **flag, option.description);
  if (option.placeholder.empty()) {
    const auto set = [reader = std::get<Option::Reader>(option.target)] { reader("true"); };
    return app.add_flag_callback(option.names, set, option.description);
  }
  const auto read = [option](const std::vector<std::string>& values) {
    if (values.size() > 1 && !option.is_repeatable) {
      throw UsageError(
          fmt::format("{} is given {} times; give it once (a --plan can hold several measures)",
                      option.names, values.size()));
    }
    for (const std::string& value : values) {
      std::visit([&](const auto& target) { read_into(target, option.names, value); },
                 option.target);
    }
    return true;
  };
  CLI::Option* added = app.add_option(option.names, read, option.description)
                           ->take_all()
                           ->type_name(option.placeholder);
  return option.names.starts_with('-') ? added : added->expected(0, -1)->allow_extra_args();
}

CLI::App* add_command(CLI::App& program, Command& command, bool is_named) {
  const CommandHelp help = command.help();
  CLI::App* app = program.add_subcommand(help.name, help.summary);
  app->group("Commands")->footer("Examples:\n" + help.examples);
  // Adding every command's options would take longer than many runs.
  if (!is_named) return app;
  for (const OptionGroup& group : command.options()) {
    for (const Option& option : group.options) {
      add_option(*app, option)->group(option.description.empty() ? "" : group.title);
    }
  }
  return app;
}

[[noreturn]] void refuse_unknown(const CLI::App& app, const std::string& word) {
  std::vector<std::string> choices;
  for (const CLI::App* command : app.get_subcommands({})) choices.push_back(command->get_name());
  const bool is_command = !choices.empty();
  for (const CLI::Option* option : app.get_options()) {
    if (!is_command && option->nonpositional() && !option->get_group().empty())
      choices.push_back(option->get_name());
  }
  throw UsageError(fmt::format("unknown {} \"{}\"; {}", is_command ? "command" : "option", word,
                               detail::suggest(word.substr(0, word.find('=')), choices)));
}

}  // namespace

int run(int count, const char* const* arguments, Console& console, bool is_helper) {
  command_line() = "erpmeter";
  for (int i = 1; i < count; ++i) command_line() += " " + detail::for_shell(arguments[i]);
  CLI::App program("Scores event-related potentials, with ERPLAB's numbers.", "erpmeter");
  program.set_version_flag("--version", fmt::format("erpmeter {}", version()));
  program.get_formatter()->column_width(28);
  program.get_formatter()->label("SUBCOMMAND", "COMMAND");
  program.require_subcommand(0, 1)->allow_extras();
  program.footer(
      "Example:\n  erpmeter measure study/ --measure mean --window 300:600 --channels Pz -o "
      "p3.csv\n\n"
      "For a command's options: erpmeter COMMAND --help");

  std::vector<std::pair<CLI::App*, std::unique_ptr<Command>>> commands;
  for (const auto make :
       {measure_command, jackknife_command, permute_command, sme_command, average_command,
        grand_average_command, transform_command, convert_command, pack_command, info_command,
        simulate_command, bench_command}) {
    std::unique_ptr<Command> command = make();
    CLI::App* app = add_command(
        program, *command, std::count(arguments + 1, arguments + count, command->help().name) > 0);
    commands.emplace_back(app, std::move(command));
  }

  try {
    program.parse(count, arguments);
  } catch (const CLI::Success& help_or_version) {
    return is_helper ? success : program.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    throw UsageError(fmt::format("{}; see --help", error.what()));
  }
  if (!program.remaining().empty()) refuse_unknown(program, program.remaining().front());
  for (const auto& [app, command] : commands) {
    if (!app->parsed()) continue;
    for (const std::string& word : app->remaining()) {
      if (word != "--") refuse_unknown(*app, word);
    }
    return is_helper && !command->is_shared_by_ranks() ? success : command->run(console);
  }
  if (!is_helper) std::cerr << program.help();
  return bad_usage;
}

Failure current_failure() {
  try {
    throw;
  } catch (const UsageError& error) {
    return {bad_usage, error.what()};
  } catch (const std::bad_alloc&) {
    return {bad_data,
            "out of memory; give a --memory that the machine has, or ask for fewer channels, bins "
            "or threads"};
  } catch (const std::exception& error) {
    return {bad_data, error.what()};
  }
}

std::string& command_line() {
  static std::string line;
  return line;
}

}  // namespace erpmeter::cli
