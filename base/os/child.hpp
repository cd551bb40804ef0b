// Child processes, for work that bad input can make crash.
#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/buffer.hpp"

namespace erpmeter::os {

// All that the work may use, as on Windows the child is no copy of this process. A File goes as
// its descriptor_path().
struct ChildInput {
  std::vector<std::string> words;
  std::string_view bytes{};
};

// Each is a constant of its file, so that a new process knows it too.
class ChildWork {
 public:
  // A copy of this process has only the calling thread, so it may take no lock of ours, and make no
  // Buffer.
  using Function = std::string (*)(const ChildInput&);

  ChildWork(std::string_view name, Function function) noexcept;
  ChildWork(const ChildWork&) = delete;
  ChildWork& operator=(const ChildWork&) = delete;

  // What the function returns in a child, whose DataError is passed on. Nothing if it crashes,
  // throws anything else, or outruns its CPU time. `until_started` keeps other threads out of what
  // it uses, and is then released.
  [[nodiscard]] std::optional<Buffer<char>> result(
      const ChildInput& input, std::chrono::seconds cpu_time,
      std::unique_lock<std::mutex> until_started) const;

  // The child's side. The last byte tells a result from a refusal.
  static std::string answer(std::string_view name, const ChildInput& input);

 private:
  std::string_view name_;
  Function function_;
  const ChildWork* earlier_;
};

// ChildWork::answer(), from a child.
std::optional<Buffer<char>> answer_of_child(std::string_view name, const ChildInput& input,
                                            std::chrono::seconds cpu_time,
                                            std::unique_lock<std::mutex> until_started);

}  // namespace erpmeter::os
