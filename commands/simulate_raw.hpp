// Writes a simulated study as recordings, with its true ERPs and the files that process it.
#pragma once

#include "commands/job/job.hpp"
#include "engine/simulation/session.hpp"

namespace erpmeter::command {

// `history` is the line for the true ERPsets.
void simulate_raw(Job& job, const Simulation& simulation, const engine::Session& session,
                  const std::filesystem::path& folder, const std::string& history);

}  // namespace erpmeter::command
