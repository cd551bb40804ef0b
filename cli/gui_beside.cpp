// Where the server's libraries are shared ones, they would slow every start. So it is a program of
// its own there.
#include "erpmeter/detail/gui.hpp"
#include "erpmeter/detail/system.hpp"

int erpmeter::detail::run_gui(const std::vector<std::string>& arguments) {
  become_program_beside("erpmeter-gui", arguments);
}
