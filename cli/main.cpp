#include "cli/program.hpp"
#include "erpmeter/detail/system.hpp"

int main(int count, char** arguments) {
  using namespace erpmeter::cli;
  // A closed pipe ends the program as usual, but only once the run has cleaned up.
  erpmeter::detail::defer_closed_pipe(true);
  erpmeter::detail::clean_up_on_signals();
  Console console({arguments, static_cast<std::size_t>(count)});
  try {
    return run(count, arguments, console);
  } catch (const std::exception&) {
    erpmeter::detail::defer_closed_pipe(false);
    const Failure failure = current_failure();
    console.error(failure.message);
    return failure.code;
  }
}
