// Localizers of a whole study, whose peaks are found in a pass of their own before any measuring.
#pragma once

#include <string>
#include <vector>

#include "commands/job/file_stream.hpp"

namespace erpmeter::command {

bool has_study_localizer(const Request& request);

// Sets their peaks in the plan, and says where those are. The stream is to be a second one, whose
// warnings nobody hears, as measuring gives them again.
std::vector<std::string> localize_study(Plan& plan, FileStream& stream, const Needs& needs,
                                        const engine::Executor& executor, Caller& caller);

}  // namespace erpmeter::command
