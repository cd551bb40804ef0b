// This process.
#pragma once

#include <cstdint>

namespace erpmeter::os {

// A forked process has another than its parent.
std::int64_t process_id();

// One of our own programs calls it as it ends, on a system where threads that are still starting
// could then spoil the exit code. Elsewhere that would only cost time.
void stop_threads_at_exit(void (*stop)());

}  // namespace erpmeter::os
