#include "cli/program.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <sstream>

#include "erpmeter/detail/gui.hpp"

namespace erpmeter::cli {
namespace {

// It is another front end, and so not in the table.
const Command& gui_command() {
  static const Command command{
      "gui",
      "Do all of this in a browser tab, with forms instead of commands",
      "  erpmeter gui\n  erpmeter gui study/",
      {{"Options",
        Purpose::running,
        {{.name = "folder",
          .placeholder = "FOLDER",
          .description = "It reads and writes only below these (default: your home folder)",
          .is_positional = true},
         {.name = "no-browser",
          .description = "Only print the address, for you to open",
          .kind = OptionKind::flag}}}}};
  return command;
}

int start_gui(const std::vector<Setting>& settings) {
  std::vector<std::string> arguments;
  for (const Setting& setting : settings) {
    if (setting.name == "no-browser" && setting.value == "true")
      arguments.insert(arguments.begin(), "--no-browser");
    if (setting.name == "folder")
      arguments.push_back(setting.value.starts_with('-') ? "./" + setting.value : setting.value);
  }
  return detail::run_gui(arguments);
}

[[noreturn]] void refuse_command(std::string_view word) {
  std::vector<std::string> choices{std::string(gui_command().name)};
  for (const Command& command : commands()) choices.emplace_back(command.name);
  throw UsageError(fmt::format("unknown command \"{}\"; {}", word,
                               detail::suggest(word.substr(0, word.find('=')), choices)));
}

const Command& command_or_gui(std::string_view name) {
  return detail::command_or_own(name, gui_command());
}

// Values stay text, as the option's kind is to read them.
CLI::Option* add_option(CLI::App& app, const OptionHelp& option, std::vector<Setting>& settings) {
  const std::string name(option.name);
  std::string names = option.is_positional ? name : "--" + name;
  if (option.letter != '\0') names = fmt::format("-{},{}", option.letter, names);
  if (option.kind == OptionKind::flag) {
    const auto set = [name, &settings](std::int64_t count) {
      settings.push_back({name, count > 0 ? "true" : "false"});
    };
    return app.add_flag_function(names, set, std::string(option.description));
  }
  const auto read = [name, names, &option, &settings](const std::vector<std::string>& values) {
    if (values.size() > 1 && !option.is_repeatable && !option.is_positional) {
      throw UsageError(
          fmt::format("{} is given {} times; give it once (a list has commas, and a --plan can "
                      "hold several measures)",
                      names, values.size()));
    }
    for (const std::string& value : values) settings.push_back({name, value});
    return true;
  };
  CLI::Option* added = app.add_option(names, read, std::string(option.description))
                           ->take_all()
                           ->type_name(std::string(option.placeholder));
  return option.is_positional ? added->expected(0, -1)->allow_extra_args() : added;
}

void add_command(CLI::App& program, const Command& command, bool is_named,
                 std::vector<Setting>& settings) {
  // Only this way of naming one allows two words.
  CLI::App* app = program.add_subcommand("", std::string(command.summary));
  app->name(std::string(command.name));
  app->group("Commands")->footer(fmt::format("Examples:\n{}", command.examples));
  if (!is_named) return;
  for (const OptionGroup& group : command.groups) {
    for (const OptionHelp& option : group.options)
      add_option(*app, option, settings)
          ->group(std::string(option.description.empty() ? "" : group.title));
  }
}

// Only what the words need, as adding everything would take longer than many runs.
void add_commands(CLI::App& program, const std::vector<std::string>& words,
                  std::vector<Setting>& settings) {
  const std::string_view first = words.empty() ? "--help" : words.front().c_str();
  if (first == "--version") return;
  if (!first.starts_with('-') && command_or_gui(first).name == first)
    return add_command(program, command_or_gui(first), true, settings);
  add_command(program, gui_command(), false, settings);
  for (const Command& command : commands())
    add_command(program, command, std::ranges::count(words, command.name) > 0, settings);
}

void lay_out_help(auto& formatter) {
  formatter.column_width(28);
  formatter.label("SUBCOMMAND", "COMMAND");
  // Newer versions of CLI11 would break the examples' lines.
  if constexpr (requires { formatter.enable_footer_formatting(false); })
    formatter.enable_footer_formatting(false);
}

// "plot map" is one word to the parser. Help on "plot" alone is the list of commands.
std::vector<std::string> with_whole_name(std::vector<std::string> words) {
  if (words.size() < 2 || words[0] != "plot") return words;
  if (words[1] == "--help" || words[1] == "-h") return {"--help"};
  if (words[1].starts_with('-')) return words;
  words[1] = command_named("plot " + words[1]).name;
  return {words.begin() + 1, words.end()};
}

// Last first, as CLI11 takes them, and with each option in the one spelling that it knows.
std::vector<std::string> words_for_parser(std::vector<std::string> words) {
  if (!words.empty() && !words.front().starts_with('-')) {
    const Command& command = command_or_gui(words.front());
    for (auto word = words.begin(); word != words.end() && *word != "--"; ++word) {
      if (!word->starts_with("--")) continue;
      const std::string name = word->substr(2, word->find('=') - 2);
      if (const OptionHelp* option = command.find(name))
        word->replace(2, name.size(), option->name);
    }
  }
  return {words.rbegin(), words.rend()};
}

[[noreturn]] void refuse_option(const CLI::App& app, const std::string& word) {
  std::vector<std::string> choices;
  for (const CLI::Option* option : app.get_options()) {
    if (option->nonpositional() && !option->get_group().empty())
      choices.push_back(option->get_name());
  }
  throw UsageError(fmt::format("unknown option \"{}\"; {}", word,
                               detail::suggest_nearest(word.substr(0, word.find('=')), choices)));
}

}  // namespace

int run(int count, const char* const* arguments, Console& console, bool is_helper) {
  CLI::App program("Scores event-related potentials, with ERPLAB's numbers.", "erpmeter");
  program.set_version_flag("--version", fmt::format("erpmeter {}", version()));
  lay_out_help(*program.get_formatter());
  program.require_subcommand(0, 1)->allow_extras();
  program.allow_windows_style_options(false);  // as //server/share is a path
  program.footer(
      "Example:\n  erpmeter measure study/ --measure mean --window 300:600 --channels Pz -o "
      "p3.csv\n\n"
      "For a command's options: erpmeter COMMAND --help");

  std::vector<Setting> settings;
  const std::vector<std::string> words = with_whole_name({arguments + 1, arguments + count});
  add_commands(program, words, settings);

  try {
    program.parse(words_for_parser(words));
  } catch (const CLI::Success& help_or_version) {
    std::ostringstream text;
    program.exit(help_or_version, text);
    if (!is_helper) console.print(text.str());
    return success;
  } catch (const CLI::ParseError& error) {
    // CLI11 does not name an option that help leaves out. Only the last word can lack its value.
    const bool is_nameless = std::string_view(error.what()).starts_with(':');
    throw UsageError(
        fmt::format("{}{}; see --help", is_nameless ? arguments[count - 1] : "", error.what()));
  }
  if (!program.remaining().empty()) refuse_command(program.remaining().front());
  for (const CLI::App* app : program.get_subcommands()) {
    for (const std::string& word : app->remaining()) {
      if (word != "--") refuse_option(*app, word);
    }
    if (app->get_name() == gui_command().name && !is_helper) return start_gui(settings);
    // The leader gives the warnings of a helper.
    return console.report(erpmeter::run({app->get_name(), settings, {}, &console}, {},
                                        is_helper ? Execution() : console.execution()));
  }
  if (!is_helper) detail::write_to(stderr, program.help());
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

}  // namespace erpmeter::cli
