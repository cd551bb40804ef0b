// What is the same on every system.
#include "base/os/child.hpp"

#include <utility>

#include "erpmeter/error.hpp"

namespace erpmeter::os {
namespace {

constexpr char is_result = 'r';
constexpr char is_refusal = 'e';

constinit const ChildWork* latest_work = nullptr;

}  // namespace

ChildWork::ChildWork(std::string_view name, Function function) noexcept
    : name_(name), function_(function), earlier_(std::exchange(latest_work, this)) {}

std::optional<Buffer<char>> ChildWork::result(const ChildInput& input,
                                              std::chrono::seconds cpu_time,
                                              std::unique_lock<std::mutex> until_started) const {
  std::optional<Buffer<char>> bytes =
      answer_of_child(name_, input, cpu_time, std::move(until_started));
  if (!bytes) return std::nullopt;
  const char mark = bytes->back();
  bytes->pop_back();
  if (mark == is_refusal) throw DataError(std::string(bytes->begin(), bytes->end()));
  return bytes;
}

std::string ChildWork::answer(std::string_view name, const ChildInput& input) try {
  for (const ChildWork* work = latest_work; work != nullptr; work = work->earlier_) {
    if (work->name_ == name) return work->function_(input) + is_result;
  }
  throw DataError("the program that is to read it is of another version; install erpmeter again");
} catch (const DataError& error) {
  return std::string(error.what()) + is_refusal;
}

}  // namespace erpmeter::os
