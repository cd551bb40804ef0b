// Tables of the reaction times that BINLISTER has captured.
#pragma once

#include <filesystem>

#include "base/caller.hpp"
#include "engine/data/event_list.hpp"
#include "engine/request/steps.hpp"
#include "io/files/output_set.hpp"

namespace erpmeter::io {

// In one of ERPLAB's two layouts, or tidy. The recording must have a list, and it refuses one in
// which nothing was captured.
void write_reaction_times(const engine::Recording& recording, const engine::Save& step,
                          const std::filesystem::path& path, OutputSet& outputs,
                          const Caller& caller);

}  // namespace erpmeter::io
