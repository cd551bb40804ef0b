#include "commands/job/declaration.hpp"
#include "io/text/run_file.hpp"

namespace erpmeter::command {
namespace {

// It hands the run on to the command that the file names.
class RunCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {
        "run", "Repeat a run that --save-run kept; any option of its command overrides the file",
        "  erpmeter permute study/ --plan p3.toml --contrast 2-1 -o p3.csv --save-run p3.run.toml\n"
        "  erpmeter run p3.run.toml\n  erpmeter run p3.run.toml --draws 100000 -o more_draws.csv"};
  }

  Groups options() override {
    return {{"Input",
             Purpose::analysis,
             {engine::input_file("run-file", "FILE.toml",
                                 "Its paths start where they did when it was saved", path_)
                  .with(&Option::is_positional, true)}},
            running()};
  }

  RunReport execute(const Invocation& invocation, const Inputs& inputs, const Execution& execution,
                    const RunFile& source) override {
    if (!source.path.empty()) refuse_usage("a run file cannot name another; run that one itself");
    std::vector<Setting> overrides;
    for (const Setting& setting : invocation.settings) {
      const bool is_file = keyword(setting.name) == "run-file";
      if (is_file && !path_.empty())
        refuse_usage(
            "{}: only one run file can be given; if this is to be its input, give it with --files",
            setting.value);
      is_file ? apply_setting(options(), setting) : overrides.push_back(setting);
    }
    if (path_.empty()) refuse_usage("no run file is given; name one that --save-run wrote");

    std::unique_ptr<Declaration> trial;
    Groups trial_options;
    const auto check = [&](const Command& command, const Setting& setting) {
      if (!trial) trial_options = (trial = declaration_of(command.name))->all_options();
      apply_setting(trial_options, setting, "");
    };
    const Caller caller(execution);
    io::SavedRun saved = at_place(utf8(path_), [&] {
      return io::read_run_file(path_, overrides, {command_named, check}, caller);
    });
    saved.invocation.terminal = invocation.terminal;
    saved.invocation.display = invocation.display;
    Execution there = execution;
    there.folder = saved.folder.value_or(execution.folder);
    const auto changes_the_run = [own = running().options](const Setting& setting) {
      return std::ranges::count(own, keyword(setting.name), &Option::name) == 0;
    };
    const RunFile file{std::filesystem::absolute(caller.locate(path_)),
                       std::ranges::any_of(overrides, changes_the_run)};
    const std::string start = saved.folder ? ", whose paths start in " + utf8(there.folder) : "";
    return at_place(utf8(path_) + start, [&] {
      return declaration_of(saved.invocation.command)
          ->execute(saved.invocation, inputs, there, file);
    });
  }

  void run(Job& /*job*/) override {}

  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<Declaration> run_command() { return std::make_unique<RunCommand>(); }

}  // namespace erpmeter::command
