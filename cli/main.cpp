#include <csignal>

#include "cli/program.hpp"
#include "erpmeter/detail/process.hpp"

int main(int count, char** arguments) {
  using namespace erpmeter::cli;
  // A closed pipe ends the program as usual, but only once the run has cleaned up.
  sigset_t closed_pipe;
  sigemptyset(&closed_pipe);
  sigaddset(&closed_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &closed_pipe, nullptr);
  erpmeter::detail::clean_up_on_signals();
  Console console;
  try {
    return run(count, arguments, console);
  } catch (const std::exception&) {
    pthread_sigmask(SIG_UNBLOCK, &closed_pipe, nullptr);
    const Failure failure = current_failure();
    console.error(failure.message);
    return failure.code;
  }
}
