#include "io/text/run_file.hpp"

#include <algorithm>
#include <map>

#include "base/encoding.hpp"
#include "base/names.hpp"
#include "base/os/path.hpp"
#include "io/text/text_file.hpp"
#include "io/text/toml_settings.hpp"

namespace erpmeter::io {
namespace {

namespace fs = std::filesystem;

constexpr int run_file_version = 1;

HelpFinder options_of(const Command& command) {
  return std::bind_front(&Command::option, &command);
}

// Links are followed, since ".." leads out of the folder that they lead to.
fs::path true_path(const fs::path& path, const Caller& caller) {
  std::error_code error;
  return fs::weakly_canonical(fs::absolute(caller.locate(path), error), error);
}

// Relative where it can be, so that a study can be moved with its run files.
fs::path route_to(const fs::path& folder, const fs::path& start) {
  const auto top_of = [](const fs::path& path) {
    return path.has_relative_path() ? *path.relative_path().begin() : fs::path();
  };
  const bool are_related =
      folder.root_path() == start.root_path() && top_of(folder) == top_of(start);
  return are_related ? folder.lexically_relative(start) : folder;
}

bool is_of_plan(const Command& command, const Setting& setting) {
  return std::ranges::any_of(command.groups, [&](const OptionGroup& group) {
    return group.purpose == Purpose::plan &&
           std::ranges::count(group.options, keyword(setting.name), &OptionHelp::name) > 0;
  });
}

bool names_inputs(const OptionHelp& option) {
  return option.kind == OptionKind::input_file && option.is_repeatable;
}

bool names_path(const OptionHelp& option) {
  return option.kind == OptionKind::input_file || option.kind == OptionKind::people_table ||
         option.kind == OptionKind::output_file;
}

// Other inputs take the place of all the file's. A new -o drops its other outputs, which belong to
// the old table.
bool displaces(const OptionHelp& given, const OptionHelp& saved) {
  return (names_inputs(given) && names_inputs(saved)) ||
         (given.letter == 'o' && saved.kind == OptionKind::output_file);
}

// Between double quotes, TOML reads the \t of "out\tests.csv" as a tab.
void refuse_escapes(const OptionHelp& option, const std::string& value) {
  const bool may_be_lines = option.kind == OptionKind::input_file && !option.is_repeatable;
  if (names_path(option) && !may_be_lines && one_line(value) != value)
    refuse_usage("{} \"{}\" has a tab or another control character; write / for each backslash",
                 option.name, value);
}

// The two mistakes of someone who adds a line to a saved file.
void refuse_misplaced(const Command& command, const std::vector<toml::table>& measures,
                      const std::vector<Setting>& defaults) {
  std::map<std::string, std::size_t> measures_with;
  for (const toml::table& table : measures) {
    for (const auto& [key, node] : table) {
      const std::string name = keyword(key.str());
      ++measures_with[name];
      if (command.find(name) != nullptr && !is_of_plan(command, {name, ""}))
        refuse_usage("{}: {} is not part of a measure; move it above the first [[measure]]",
                     line_of(node), name);
    }
  }
  for (const Setting& setting : defaults) {
    if (measures_with[setting.name] == measures.size() &&
        !command.option(setting.name).is_repeatable)
      refuse_usage("{} has no effect at the top, as each [[measure]] has its own; change it there",
                   setting.name);
  }
}

// Nothing if it is the caller's own.
std::optional<fs::path> take_folder(toml::table& top, const fs::path& path, const Caller& caller) {
  const fs::path home = true_path(path, caller).parent_path();
  const fs::path folder = true_path(
      home / path_of(replaced(take_text(top, "folder").value_or("."), '\\', '/')), caller);
  std::error_code error;
  if (!fs::is_directory(folder, error))
    refuse_data(
        "its paths start in {}, which is no folder; move the file back, or correct its folder",
        utf8(folder));
  // As in a copy of a study, if the run was started from the folder above that.
  if (const auto saved_in = take_text(top, "saved-in");
      saved_in && !fs::equivalent(folder / path_of(*saved_in), home, error)) {
    caller.warn(
        fmt::format("{}: it was saved in \"{}\", and its paths may still lead there; check them, "
                    "and then remove its line saved-in",
                    utf8(path), *saved_in));
  }
  return fs::equivalent(folder, caller.locate("."), error) ? std::nullopt : std::optional(folder);
}

// As seen from the run's folder.
std::string rerouted(const std::string& typed, const fs::path& folder, const Caller& caller) {
  const fs::path path = path_of(typed);
  if (path.is_absolute() || typed == "-") return typed;
  return utf8(route_to(true_path("." / path.parent_path(), caller), folder) / path.filename());
}

}  // namespace

SavedRun read_run_file(const fs::path& path, const std::vector<Setting>& overrides,
                       const CommandTable& table, const Caller& caller) {
  toml::table top = parse_toml(read_text_file(path, caller));
  take_version(top, "run file", run_file_version);
  const std::optional<std::string> name = take_text(top, "command");
  if (!name)
    refuse_usage(
        "it names no command; add a first line such as command = \"measure\", or if it is a plan, "
        "give it to a command with --plan");
  const Command& command = table.find(*name);
  SavedRun run{{std::string(command.name)}, take_folder(top, path, caller)};

  const std::vector<toml::table> measures = take_tables(top, "measure");
  if (!measures.empty() && !is_of_plan(command, {"measure", ""}))
    refuse_usage("{}: {} measures nothing; leave out each [[measure]]", line_of(measures.front()),
                 command.name);
  std::vector<Setting>& settings = run.invocation.settings;
  std::vector<Setting> plan_defaults;
  for_each_setting(top, options_of(command), [&](const Setting& setting) {
    table.check(command, setting);
    const OptionHelp& option = command.option(setting.name);
    refuse_escapes(option, setting.value);
    const bool is_displaced = std::ranges::any_of(overrides, [&](const Setting& given) {
      return command.find(given.name) != nullptr && displaces(command.option(given.name), option);
    });
    if (!is_displaced)
      (!measures.empty() && is_of_plan(command, setting) ? plan_defaults : settings)
          .push_back(setting);
  });
  refuse_misplaced(command, measures, plan_defaults);

  std::vector<Setting> plan_overrides;
  for (Setting setting : overrides) {
    at_place("in the options that follow it", [&] { table.check(command, setting); });
    const OptionHelp& option = command.option(setting.name);
    if (run.folder && names_path(option))
      setting.value = rerouted(setting.value, *run.folder, caller);
    const bool is_for_plan = !measures.empty() && is_of_plan(command, setting);
    if (is_for_plan && (option.name == "measure" || option.name == "plan"))
      refuse_usage("--{} cannot replace its measures; edit each [[measure]] in a copy of the file",
                   option.name);
    (is_for_plan ? plan_overrides : settings).push_back(setting);
  }
  if (!measures.empty())
    run.invocation.plan = Plan{requests_of(measures, plan_defaults, plan_overrides)};
  return run;
}

std::string run_file_heading(const fs::path& path, const Command& command,
                             const std::vector<Setting>& settings, const Caller& caller) {
  const fs::path folder = true_path(".", caller);
  const fs::path home = path.empty() ? folder : true_path(path, caller).parent_path();
  const std::string route = utf8(path.empty() ? folder : route_to(folder, home));
  const std::string route_back = utf8(route_to(home, folder));
  const auto check = [&](const std::string& text) {
    if (!decode_utf8(text))
      refuse_usage("{}: a run file cannot hold \"{}\", which is not UTF-8; rename it", utf8(path),
                   valid_utf8(text));
  };
  check(route + route_back);
  for (const Setting& setting : settings) {
    check(setting.value);
    refuse_escapes(command.option(setting.name), setting.value);
  }
  return fmt::format(
      "# A run of erpmeter {}. Repeat it with erpmeter run.\nversion = {}\ncommand = \"{}\"\n"
      "folder = {}  # where the paths below start, seen from this file\n{}\n{}",
      version(), run_file_version, command.name, toml_string(route),
      route_back == "." ? "" : fmt::format("saved-in = {}\n", toml_string(route_back)),
      toml_lines(settings, options_of(command)));
}

}  // namespace erpmeter::io
