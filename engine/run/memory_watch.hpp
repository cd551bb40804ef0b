// Names, labels and the results of tests cannot go to disk, so a run can outgrow a small bound.
// It then says so, once.
#pragma once

#include <fmt/format.h>

#include <chrono>
#include <mutex>

#include "base/caller.hpp"
#include "base/os/memory.hpp"

namespace erpmeter::engine {

class MemoryWatch {
 public:
  explicit MemoryWatch(const Execution& execution)
      : execution_(execution), at_start_(is_watching_ ? os::anonymous_memory() : 0) {}

  // Any thread may call it, however often.
  void look() {
    constexpr std::chrono::milliseconds pause(20);
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || !is_watching_ || Clock::now() < next_look_) return;
    next_look_ = Clock::now() + pause;
    if (os::anonymous_memory() <= at_start_ + execution_.memory_bytes) return;
    is_watching_ = false;
    Caller(execution_)
        .warn(fmt::format("this run needs more memory than {}M, for what cannot go to disk; allow "
                          "more, or choose fewer bins and channels",
                          execution_.memory_bytes >> 20));
  }

 private:
  using Clock = std::chrono::steady_clock;

  Execution execution_;
  bool is_watching_ = execution_.memory_bytes > 0;
  std::size_t at_start_;
  std::mutex mutex_;
  Clock::time_point next_look_;
};

}  // namespace erpmeter::engine
