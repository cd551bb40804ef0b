// A command as data: its help, its options and its steps. An object serves one run.
#pragma once

#include <memory>

#include "base/os/path.hpp"
#include "commands/job/job.hpp"
#include "commands/job/shared_options.hpp"

namespace erpmeter::command {

// Where an invocation was read from, if it was.
struct RunFile {
  std::filesystem::path path{};
  bool is_overridden = false;
};

class Declaration {
 public:
  virtual ~Declaration() = default;

  // Without its groups, which come from all_options().
  [[nodiscard]] virtual Command help() const = 0;
  // Its own, and the one that every command has. They are bound to this object.
  Groups all_options();

  virtual RunReport execute(const Invocation& invocation, const Inputs& inputs,
                            const Execution& execution, const RunFile& source);

 protected:
  virtual Groups options() = 0;
  // It ends with job.finish().
  virtual void run(Job& job) = 0;
  [[nodiscard]] virtual bool is_shared_by_ranks() const { return false; }

  Group running(bool measures = false) {
    return running_group(execution_, report_.is_quiet, measures);
  }
  void print(std::string_view text);
  void remark(std::string_view line) const;
  // Also where no person is watching.
  void tell(std::string_view line) const;

  const Invocation* invocation_ = nullptr;
  Inputs inputs_;
  Execution execution_;
  std::filesystem::path saved_run_;
  std::string repeating_line_;  // what to type to repeat the run
  RunReport report_;

 private:
  [[nodiscard]] std::string run_file_heading(const std::filesystem::path& path, Groups groups,
                                             const Caller& caller) const;
  void prepare_display(const Groups& groups, const Caller& caller) const;
};

// commands/table.cpp lists them, and each has a file beside it.
std::unique_ptr<Declaration> declaration_of(std::string_view command);

}  // namespace erpmeter::command
