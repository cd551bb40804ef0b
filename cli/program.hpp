// What erpmeter and erpmeter-mpi have in common.
#pragma once

#include <string>

#include "cli/console.hpp"

namespace erpmeter::cli {

// Parses the command line, runs the command, and returns the exit code. A helper of a cluster job
// prints no help.
int run(int count, const char* const* arguments, Console& console, bool is_helper = false);

struct Failure {
  ExitCode code;
  std::string message;
};

// Of the exception that is being handled.
Failure current_failure();

}  // namespace erpmeter::cli
