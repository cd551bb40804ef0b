// Tables that give each person their own measurement windows.
#pragma once

#include "base/caller.hpp"
#include "engine/data/window_row.hpp"

namespace erpmeter::io {

// Reads the plan's tables at once. What it returns must not outlive the caller.
engine::WindowFinder read_window_tables(const Plan& plan, const Caller& caller);

}  // namespace erpmeter::io
