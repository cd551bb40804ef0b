// Every command as data. The command line, Python and MATLAB offer what commands() lists, and call
// run().
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/arrays.hpp"
#include "erpmeter/figure.hpp"
#include "erpmeter/option.hpp"
#include "erpmeter/results.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter {

// What a group of options is about.
enum class Purpose : std::uint8_t {
  plan,      // what a plan can hold
  analysis,  // the inputs, and whatever else can change a result
  output,
  running,  // as in Execution
};

// Options that the help and the forms show together.
struct OptionGroup {
  std::string_view title;  // several groups may share one
  Purpose purpose;
  std::vector<OptionHelp> options;
};

// A command with its help and all its options.
struct Command {
  std::string_view name;  // one word, or two as in "plot map"
  std::string_view summary;
  std::string_view examples;  // command lines
  std::vector<OptionGroup> groups{};

  // The option of that name, or null. Names ignore letter case, and take _ for -.
  [[nodiscard]] const OptionHelp* find(std::string_view typed) const;
  // Like find(), but an unknown name throws UsageError, which suggests the nearest.
  [[nodiscard]] const OptionHelp& option(std::string_view typed) const;
};

// Every command, in the order of the help. The list lasts as long as the program.
const std::vector<Command>& commands();

// The command of that name, in which - or _ may stand for a blank: "plot-map". An unknown name
// throws UsageError, which suggests the nearest.
const Command& command_named(std::string_view name);

// A place where a run shows what it would otherwise return: its table and its text.
class Terminal {
 public:
  virtual ~Terminal() = default;

  // What was typed, for the viewer page.
  [[nodiscard]] virtual std::string command_line() const = 0;
  // Gets results, for standard output.
  virtual void print(std::string_view text) = 0;
  // Gets a line that was asked for, but must stay out of a table on standard output.
  virtual void tell(std::string_view line) = 0;
  // Gets a line that is of use only if a person is watching.
  virtual void remark(std::string_view line) = 0;
};

namespace detail {

// For a front end that has a command of its own beside those of the table.
const Command& command_or_own(std::string_view name, const Command& own);

// For a front end that has no terminal, but shows a run and keeps a history of it.
struct Display {
  std::string command_line;
  // Where a page goes, if the command has one and its settings name none. The run leaves here the
  // path of the page that it wrote, or none.
  std::filesystem::path page;

  std::vector<std::string> notes{};  // what a terminal would be told
  std::string run_file{};            // it names its folder in full, and so may be saved anywhere
};

}  // namespace detail

// What run() is to do.
struct Invocation {
  std::string command;
  std::vector<Setting> settings{};  // a later one replaces an earlier one, unless it is repeatable
  std::optional<Plan> plan{};       // in the place of the settings that a plan can hold
  Terminal* terminal = nullptr;     // without one, tables and text go into the RunReport
  detail::Display* display = nullptr;  // not part of the API
};

// What run() returns.
struct RunReport {
  Summary summary;
  std::vector<std::filesystem::path> outputs{};  // the files that it wrote
  bool is_quiet = false;                         // as the settings asked

  // Without a terminal: what `info` and the like print, and the table of a command that has one.
  // The scores of files are `scores`, and any other table is `results`. Columns are valid UTF-8.
  std::string text{};
  std::shared_ptr<const ScoreArrays> scores{};
  Results results{};
  Results clusters{};  // of a point-wise test that forms them
  // Of a plot, which then needs no file. Its caption is the summary's methods.
  std::shared_ptr<const Figure> figure{};
  Results by_trials{};  // of `reliability`: the SME and power at each number of trials
};

// Runs a command. The settings add to `inputs` and `execution`. An unknown command or option throws
// UsageError, and any other error is that of the command's own function.
RunReport run(const Invocation& invocation, const Inputs& inputs = {},
              const Execution& execution = {});
// Runs an Invocation that has only a command and its settings.
RunReport run(std::string_view command, const std::vector<Setting>& settings,
              const Inputs& inputs = {}, const Execution& execution = {});

// For functions that take no settings: applies those that say how to read inputs, choose epochs or
// run, such as "threads". Any other throws UsageError, as do "files" and "list".
void apply_settings(const std::vector<Setting>& settings, Inputs& inputs, Execution& execution);

enum class Spelling : std::uint8_t { python, matlab };

// A message names options as the command line does. This gives it in another front end's words, so
// that "pass --keep-going" becomes "pass keep_going=True". Text in double quotes stays as it is.
std::string respell(std::string_view message, Spelling spelling);

}  // namespace erpmeter
