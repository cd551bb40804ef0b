#include "io/text/run_file.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/names.hpp"
#include "base/os/path.hpp"
#include "engine/request/settings.hpp"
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

std::optional<std::string> take_text(toml::table& top, std::string_view key) {
  const toml::node* node = top.get(key);
  if (node == nullptr) return std::nullopt;
  if (!node->is_string()) refuse_usage("{}: {} must be text in quotes", line_of(*node), key);
  const std::string text = node->as_string()->get();
  top.erase(key);
  return text;
}

void take_version(toml::table& top) {
  const toml::node* node = top.get("version");
  if (node == nullptr) return;
  const std::int64_t version = node->is_string()
                                   ? parse_integer(node->as_string()->get()).value_or(0)
                                   : node->value<std::int64_t>().value_or(0);
  if (version < 1)
    refuse_usage("{}: the version is no whole number; write version = {}", line_of(*node),
                 run_file_version);
  if (version > run_file_version) {
    refuse_data(
        "it is a run file of version {}, and this erpmeter reads version {}; install a newer one",
        version, run_file_version);
  }
  top.erase("version");
}

bool is_of_plan(const Command& command, const Setting& setting) {
  return std::ranges::any_of(command.groups, [&](const OptionGroup& group) {
    return group.purpose == Purpose::plan &&
           std::ranges::count(group.options, keyword(setting.name), &OptionHelp::name) > 0;
  });
}

bool names_file(const Command& command, const Setting& setting) {
  const OptionHelp* option = command.find(setting.name);
  return option != nullptr && setting.value != "-" &&
         (option->kind == OptionKind::input_file || option->kind == OptionKind::people_table ||
          option->kind == OptionKind::output_file);
}

}  // namespace

SavedRun read_run_file(const fs::path& path, const std::vector<Setting>& overrides,
                       const CommandTable& table, const Caller& caller) {
  toml::table top = parse_toml(read_text_file(path, caller));
  take_version(top);
  const std::optional<std::string> name = take_text(top, "command");
  if (!name)
    refuse_usage(
        "it names no command; add a first line such as command = \"measure\", or if it is a plan, "
        "give it to a command with --plan");
  const Command& command = table.find(*name);
  const std::string route = replaced(take_text(top, "folder").value_or("."), '\\', '/');
  const fs::path folder = true_path(true_path(path, caller).parent_path() / path_of(route), caller);
  std::error_code error;
  if (!fs::is_directory(folder, error))
    refuse_data(
        "its paths start in {}, which is no folder; move the file back, or correct its folder",
        utf8(folder));
  SavedRun run{{std::string(command.name)}};
  if (!fs::equivalent(folder, caller.locate("."), error)) run.folder = folder;

  const std::vector<toml::table> measures = take_measure_tables(top);
  if (!measures.empty() && !is_of_plan(command, {"measure", ""}))
    refuse_usage("{}: {} measures nothing; leave out each [[measure]]", line_of(measures.front()),
                 command.name);
  std::vector<Setting> plan_defaults;
  std::vector<Setting> plan_overrides;
  const auto add = [&](const Setting& setting, std::vector<Setting>& for_plan) {
    table.check(command, setting);
    (!measures.empty() && is_of_plan(command, setting) ? for_plan : run.invocation.settings)
        .push_back(setting);
  };
  for_each_setting(top, options_of(command),
                   [&](const Setting& setting) { add(setting, plan_defaults); });
  for (Setting setting : overrides) {
    if (run.folder && names_file(command, setting))
      setting.value = utf8(fs::absolute(caller.locate(path_of(setting.value)), error));
    add(setting, plan_overrides);
  }
  std::ranges::for_each(plan_overrides, engine::check_override);
  if (!measures.empty())
    run.invocation.plan = Plan{requests_of(measures, plan_defaults, plan_overrides)};
  return run;
}

std::string run_file_heading(const fs::path& path, const Command& command,
                             const std::vector<Setting>& settings, const Caller& caller) {
  const std::string route =
      utf8(route_to(true_path(".", caller), true_path(path, caller).parent_path()));
  const auto check = [&](const std::string& text) {
    if (!decode_utf8(text))
      refuse_usage("{}: a run file cannot hold \"{}\", which is not UTF-8; rename it", utf8(path),
                   valid_utf8(text));
  };
  check(route);
  for (const Setting& setting : settings) check(setting.value);
  return fmt::format(
      "# A run of erpmeter {}. Repeat it with erpmeter run.\nversion = {}\ncommand = \"{}\"\n"
      "folder = {}  # where the paths below start, seen from this file\n\n{}",
      version(), run_file_version, command.name, toml_string(route),
      toml_lines(settings, options_of(command)));
}

}  // namespace erpmeter::io
