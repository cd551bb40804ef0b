#include "cli/program.hpp"
#include "erpmeter/detail/system.hpp"

namespace erpmeter::cli {
namespace {

int run_or_explain(std::span<const char* const> words) {
  Console console(words);
  try {
    detail::check_quoting(words.subspan(1));
    const int code = run(static_cast<int>(words.size()), words.data(), console);
    if (words.size() == 1)
      detail::keep_own_window_open(
          "This program takes commands in a terminal. To work by clicking, start erpmeter-gui.");
    return code;
  } catch (const std::exception&) {
    detail::defer_closed_pipe(false);
    const Failure failure = current_failure();
    console.error(failure.message);
    return failure.code;
  }
}

}  // namespace
}  // namespace erpmeter::cli

int main(int count, char** arguments) {
  using namespace erpmeter;
  // A closed pipe ends the program as usual, but only once the run has cleaned up.
  detail::defer_closed_pipe(true);
  detail::end_program(cli::run_or_explain(detail::start_program(count, arguments)));
}
