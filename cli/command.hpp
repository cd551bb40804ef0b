// A command's options, described without the parsing library: only program.cpp pays to compile
// that.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "cli/console.hpp"

namespace erpmeter::cli {

struct Option {
  using Reader = std::function<void(const std::string&)>;
  using Target = std::variant<bool*, int*, std::uint64_t*, double*, std::optional<int>*,
                              std::optional<double>*, std::string*, Reader>;

  std::string names;        // "-o,--output"; without dashes for the positional arguments
  std::string placeholder;  // empty for a flag
  std::string description;  // empty to leave it out of the help
  Target target;
  bool is_repeatable = false;
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

struct CommandHelp {
  std::string name;
  std::string summary;
  std::string examples;
};

class Command {
 public:
  virtual ~Command() = default;

  [[nodiscard]] virtual CommandHelp help() const = 0;
  // The options' targets are members of the command.
  virtual std::vector<OptionGroup> options() = 0;
  virtual ExitCode run(Console& console) = 0;
  [[nodiscard]] virtual bool is_shared_by_ranks() const { return false; }
};

// The program's arguments, quoted for a shell. It is set before any command is made.
std::string& command_line();

std::unique_ptr<Command> measure_command();
std::unique_ptr<Command> jackknife_command();
std::unique_ptr<Command> permute_command();
std::unique_ptr<Command> sme_command();
std::unique_ptr<Command> average_command();
std::unique_ptr<Command> transform_command();
std::unique_ptr<Command> grand_average_command();
std::unique_ptr<Command> convert_command();
std::unique_ptr<Command> pack_command();
std::unique_ptr<Command> info_command();
std::unique_ptr<Command> simulate_command();
std::unique_ptr<Command> bench_command();

}  // namespace erpmeter::cli
