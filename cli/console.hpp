// What the program says on standard error.
#pragma once

#include <chrono>
#include <cstddef>
#include <string_view>

#include "erpmeter/erpmeter.hpp"

namespace erpmeter::cli {

enum ExitCode : int { success = 0, bad_data = 1, bad_usage = 2 };

class Console {
 public:
  Console();

  void set_quiet(bool is_quiet) { is_quiet_ = is_quiet; }
  // For the helpers of a cluster job, whose warnings the leader gives.
  void mute() { is_muted_ = true; }
  // Sends the run's warnings and progress here.
  void attach(Execution& execution);

  void error(std::string_view message);
  void note(std::string_view message);
  // Text that was asked for, so even --quiet shows it.
  void tell(std::string_view message);
  // Only where a person is watching, so that scripts see nothing after a clean run.
  void tell_terminal(std::string_view message);

  // Counts the statuses other than ok, and lists skipped files.
  ExitCode report(const Summary& summary);

 private:
  void show_progress(std::size_t done, std::size_t total);
  void erase_progress();

  bool is_terminal_;
  bool is_quiet_ = false;
  bool is_muted_ = false;
  bool shows_progress_ = false;
  std::chrono::steady_clock::time_point last_drawn_;
};

// Throws if standard output cannot take the text.
void print(std::string_view text);

}  // namespace erpmeter::cli
