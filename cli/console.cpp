#include "cli/console.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>
#include <string>
#include <vector>

namespace erpmeter::cli {
namespace {

void say(const std::string& text) { detail::write_to(stderr, text); }

}  // namespace

Execution Console::execution() {
  return {.on_warning =
              [this](std::string_view message) { error(fmt::format("warning: {}", message)); },
          .on_progress = std::bind_front(&Console::show_progress, this)};
}

std::string Console::command_line() const {
  std::string line = "erpmeter";
  for (const char* word : arguments_.subspan(1)) line += " " + detail::for_shell(word);
  return line;
}

void Console::error(std::string_view message) { tell(fmt::format("erpmeter: {}", message)); }

void Console::tell(std::string_view line) {
  erase_progress();
  say(fmt::format("{}\n", line));
}

void Console::remark(std::string_view line) {
  if (is_terminal_) tell(line);
}

ExitCode Console::report(const RunReport& run) {
  const Summary& summary = run.summary;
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
  if (!counts.empty() && !run.is_quiet)
    error(fmt::format("of {} scores: {}", scores, fmt::join(counts, ", ")));
  return summary.skipped.empty() ? success : bad_data;
}

void Console::show_progress(std::size_t done, std::size_t total) {
  constexpr std::size_t width = 30;
  constexpr std::chrono::milliseconds pause(100);
  if (!is_terminal_) return;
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

void Console::print(std::string_view text) {
  if (!detail::write_to(stdout, text)) {
    throw DataError("standard output cannot be written; check where it leads");
  }
}

}  // namespace erpmeter::cli
