#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <string>
#include <vector>

namespace erpmeter::cli {
namespace {

void say(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

Console::Console()
    : is_terminal_(isatty(STDERR_FILENO) != 0), last_drawn_(std::chrono::steady_clock::now()) {}

void Console::attach(Execution& execution) {
  if (is_muted_) return;
  execution.on_warning = [this](std::string_view message) {
    note(fmt::format("warning: {}", message));
  };
  execution.on_progress = [this](std::size_t done, std::size_t total) {
    show_progress(done, total);
  };
}

void Console::error(std::string_view message) {
  erase_progress();
  say(fmt::format("erpmeter: {}\n", message));
}

void Console::note(std::string_view message) {
  if (!is_quiet_) error(message);
}

void Console::tell(std::string_view message) {
  erase_progress();
  say(fmt::format("{}\n", message));
}

void Console::tell_terminal(std::string_view message) {
  if (is_terminal_ && !is_quiet_) tell(message);
}

ExitCode Console::report(const Summary& summary) {
  for (const std::string& reason : summary.skipped) error("skipped " + reason);
  if (!summary.skipped.empty()) {
    error(fmt::format("skipped {} of {} files", summary.skipped.size(),
                      summary.skipped.size() + summary.files));
  }
  std::size_t scores = 0;
  std::vector<std::string> counts;
  for (const auto& [status, count] : summary.statuses) {
    scores += count;
    if (status != Status::ok) counts.push_back(fmt::format("{} {}", count, name_of(status)));
  }
  if (!counts.empty()) note(fmt::format("of {} scores: {}", scores, fmt::join(counts, ", ")));
  return summary.skipped.empty() ? success : bad_data;
}

void Console::show_progress(std::size_t done, std::size_t total) {
  constexpr std::size_t width = 30;
  constexpr std::chrono::milliseconds pause(100);
  if (!is_terminal_ || is_quiet_) return;
  if (done == total) return erase_progress();
  const auto now = std::chrono::steady_clock::now();
  if (now - last_drawn_ < pause) return;
  last_drawn_ = now;
  shows_progress_ = true;
  say(fmt::format("\r[{:<{}}] {:3}%  {}/{}", std::string(width * done / total, '#'), width,
                  100 * done / total, done, total));
}

void Console::erase_progress() {
  if (shows_progress_) say("\r\x1B[K");
  shows_progress_ = false;
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw DataError("standard output cannot be written; check where it leads");
  }
}

}  // namespace erpmeter::cli
