// Signals and the terminal.
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "base/os/process.hpp"
#include "base/os/temporary.hpp"
#include "erpmeter/detail/system.hpp"

namespace erpmeter::os {

std::int64_t process_id() { return getpid(); }

void stop_threads_at_exit(void (* /*stop*/)()) {}

}  // namespace erpmeter::os

namespace erpmeter::detail {
namespace {

// A thread may take locks, where a signal handler may not.
void await_end(sigset_t signals) {
  int signal = 0;
  sigwait(&signals, &signal);
  os::clean_up_for_exit();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(signal);
}

}  // namespace

std::span<const char* const> start_program(int count, const char* const* arguments) {
  // A file size limit then shows as a failed write, which gets a message.
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&signals, signal);  // as under nohup
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread(await_end, signals).detach();
  return {arguments, static_cast<std::size_t>(count)};
}

void end_program(int code) { std::exit(code); }

// Here the shell does that.
void check_quoting(std::span<const char* const> /*arguments*/) {}

void defer_closed_pipe(bool is_deferred) {
  sigset_t closed_pipe;
  sigemptyset(&closed_pipe);
  sigaddset(&closed_pipe, SIGPIPE);
  pthread_sigmask(is_deferred ? SIG_BLOCK : SIG_UNBLOCK, &closed_pipe, nullptr);
}

bool write_to(std::FILE* stream, std::string_view text) {
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
         std::fflush(stream) == 0;
}

bool is_error_stream_a_terminal() { return isatty(STDERR_FILENO) != 0; }

void write_to_terminal(std::string_view text) {
  if (is_error_stream_a_terminal()) {
    write_to(stderr, text);
  } else {
    std::fstream("/dev/tty") << text;
  }
}

// Here a terminal stays open by itself.
void keep_own_window_open(std::string_view /*last_words*/) {}

std::FILE* open_for_writing(std::string_view path) {
  return std::fopen(path_of(path).c_str(), "w");
}

}  // namespace erpmeter::detail
