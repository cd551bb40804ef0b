// What the program says, and where.
#pragma once

#include <chrono>
#include <cstddef>
#include <string_view>

#include "erpmeter/detail/system.hpp"
#include "erpmeter/erpmeter.hpp"

namespace erpmeter::cli {

enum ExitCode : int { success = 0, bad_data = 1, bad_usage = 2 };

class Console final : public Terminal {
 public:
  explicit Console(std::span<const char* const> arguments = {}) : arguments_(arguments) {}

  // It sends a run's warnings and progress here.
  Execution execution();

  [[nodiscard]] std::string command_line() const override;
  // Throws if standard output cannot take the text.
  void print(std::string_view text) override;
  void tell(std::string_view line) override;
  // Only on a terminal, so that scripts see nothing after a clean run.
  void remark(std::string_view line) override;
  void error(std::string_view message);

  // Counts the statuses other than ok, and lists skipped files.
  ExitCode report(const RunReport& run);

 private:
  void show_progress(std::size_t done, std::size_t total);
  void erase_progress();

  std::span<const char* const> arguments_;
  bool is_terminal_ = detail::is_error_stream_a_terminal();
  bool shows_progress_ = false;
  std::chrono::steady_clock::time_point last_drawn_ = std::chrono::steady_clock::now();
};

}  // namespace erpmeter::cli
