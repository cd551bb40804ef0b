// Child processes, for work that bad input can make crash.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>

#include "erpmeter/buffer.hpp"

namespace erpmeter::os {

// What work() returns in a copy of this process; nothing if that crashes, throws or outruns its CPU
// time. The copy has only the calling thread, so work() may take no lock of ours, and make no
// Buffer. `until_copied` keeps other threads out of what it uses, and is then released.
std::optional<Buffer<char>> result_of_child(const std::function<std::string()>& work,
                                            std::chrono::seconds cpu_time,
                                            std::unique_lock<std::mutex> until_copied);

// A forked process has another than its parent.
std::int64_t process_id();

}  // namespace erpmeter::os
