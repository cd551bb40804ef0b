#include "cli/program.hpp"
#include "erpmeter/detail/system.hpp"

int main(int count, char** arguments) {
  using namespace erpmeter::cli;
  // A closed pipe ends the program as usual, but only once the run has cleaned up.
  erpmeter::detail::defer_closed_pipe(true);
  const std::span words = erpmeter::detail::start_program(count, arguments);
  Console console(words);
  try {
    erpmeter::detail::check_quoting(words.subspan(1));
    const int code = run(static_cast<int>(words.size()), words.data(), console);
    if (words.size() == 1)
      erpmeter::detail::keep_own_window_open(
          "This program takes commands in a terminal. To work by clicking, start erpmeter-gui.");
    return code;
  } catch (const std::exception&) {
    erpmeter::detail::defer_closed_pipe(false);
    const Failure failure = current_failure();
    console.error(failure.message);
    return failure.code;
  }
}
