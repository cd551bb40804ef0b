// The steps of `measure --single-trial`.
#pragma once

#include "commands/job/job.hpp"

namespace erpmeter::command {

// `results` also gets the table, unless it is null.
Summary measure_trials(Job& job, const Plan& asked, const Output& output, Results* results,
                       const std::string& group_table = "");

}  // namespace erpmeter::command
