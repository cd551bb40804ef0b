// for_each_in_order over the ranks of a cluster job: they take the indices in turn, and the leader
// uses every result in order. So the output is that of a single process.
#pragma once

#include <cereal/archives/binary.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "engine/run/in_order.hpp"
#include "engine/run/ranks.hpp"

// Lets a struct go from rank to rank. It takes a name for each member, so that a new member cannot
// be left behind unnoticed.
#define ERPMETER_SENDABLE(Type, ...)                                                       \
  template <class Archive>                                                                 \
  void serialize(Archive& archive, Type& whole) { /* NOLINT(bugprone-macro-parentheses) */ \
    auto& [__VA_ARGS__] = whole;                                                           \
    archive(__VA_ARGS__);                                                                  \
  }

namespace erpmeter::engine {

ERPMETER_SENDABLE(SentFailure, kind, message)

template <class T>
void send_outcome(const Outcome<T>& outcome, std::uint64_t work) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive archive(bytes);
  archive(work, SentFailure::of(outcome.failure), outcome.result);
  ranks()->send(bytes.view());
}

template <class T>
Outcome<T> receive_outcome(int helper, std::size_t index, std::uint64_t work) {
  std::istringstream bytes(ranks()->receive(helper));
  cereal::BinaryInputArchive archive(bytes);
  std::uint64_t their_work = 0;
  archive(their_work);
  if (their_work != work) refuse_other_work(helper);
  SentFailure failure;
  std::optional<T> result;
  archive(failure, result);
  return {index, std::move(result), failure.exception()};
}

// Every rank must call it, from one thread at a time. Helpers never call use().
template <class Make, class Use>
void share_in_order(const Executor& executor, std::size_t first, std::size_t end, Fingerprint work,
                    Make make, Use use, std::size_t most_at_once = SIZE_MAX) {
  using Result = std::invoke_result_t<Make, std::size_t>;
  const std::size_t count = ranks() == nullptr ? 1 : ranks()->count();
  const std::size_t start = first + (ranks() == nullptr ? 0 : ranks()->rank());
  const std::size_t turns = start < end ? (end - start + count - 1) / count : 0;
  work.add({first, end});
  for_each_in_order(
      executor, 0, turns, [&](std::size_t turn) { return make(start + turn * count); },
      [&](Outcome<Result>& own) {
        own.index = start + own.index * count;
        if (is_helper()) return send_outcome(own, work.value());
        use(own);
        for (std::size_t helper = 1; helper < count && own.index + helper < end; ++helper) {
          Outcome<Result> theirs =
              receive_outcome<Result>(static_cast<int>(helper), own.index + helper, work.value());
          use(theirs);
        }
      },
      most_at_once);
}

}  // namespace erpmeter::engine
