// usage: erpmeter-gui [--no-browser] [FOLDER...], which `erpmeter gui` explains.
#include "erpmeter/detail/gui.hpp"
#include "erpmeter/detail/system.hpp"

int main(int count, char** arguments) {
  const std::span words = erpmeter::detail::start_program(count, arguments);
  erpmeter::detail::end_program(erpmeter::detail::run_gui({words.begin() + 1, words.end()}));
}
