// How one front end starts the other. It is not part of the API.
#pragma once

#include <string>
#include <vector>

namespace erpmeter::detail {

// Takes [--no-browser] [FOLDER...], serves until the user quits, and returns the exit code. A
// program links either gui/ or cli/gui_beside.cpp for it.
int run_gui(const std::vector<std::string>& arguments);

}  // namespace erpmeter::detail
