// Runs one command file, a line at a time.
#pragma once

#include <istream>
#include <optional>
#include <string>
#include <string_view>

#include "cli/merp/printer.hpp"

namespace erpmeter::cli {

void run_command_file(std::istream& input, const std::string& name, merp::Measurer& measurer,
                      Printer& printer);

std::optional<int> whole_number(std::string_view word);

}  // namespace erpmeter::cli
