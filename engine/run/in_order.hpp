// Parallel work whose results are used in order, with only a few of them in memory at a time.
#pragma once

#include <oneapi/tbb/parallel_pipeline.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <type_traits>

#include "engine/run/executor.hpp"

namespace erpmeter::engine {

// A result, or the exception that came instead.
template <class T>
struct Outcome {
  std::size_t index = 0;
  std::optional<T> result;
  std::exception_ptr failure;

  T take() {
    if (!result) std::rethrow_exception(failure);
    return std::move(*result);
  }
};

template <class Make>
auto outcome_of(Make& make, std::size_t index) {
  Outcome<std::invoke_result_t<Make, std::size_t>> outcome;
  outcome.index = index;
  try {
    outcome.result = make(index);
  } catch (...) {
    outcome.failure = std::current_exception();
  }
  return outcome;
}

// Calls make(index) on any thread, and use(outcome) one at a time in order of index. Failures wait
// for their turn, so the error that a user sees does not depend on timing.
template <class Make, class Use>
void for_each_in_order(const Executor& executor, std::size_t first, std::size_t end, Make make,
                       Use use, std::size_t most_at_once = SIZE_MAX) {
  using Item = Outcome<std::invoke_result_t<Make, std::size_t>>;
  using Token = std::shared_ptr<Item>;
  // An exception would make TBB leak the items that wait, so the pipeline is let run dry instead.
  std::exception_ptr failure;
  std::atomic<bool> has_failed = false;
  const auto count_out = [&](tbb::flow_control& flow) {
    if (first >= end || has_failed) flow.stop();
    return first++;
  };
  const auto attempt = [&](std::size_t index) {
    return has_failed ? nullptr : std::make_shared<Item>(outcome_of(make, index));
  };
  const auto deliver = [&](const Token& item) {
    if (has_failed) return;
    try {
      executor.checkpoint();
      use(*item);
    } catch (...) {
      failure = std::current_exception();
      has_failed = true;
    }
  };
  for (; executor.threads() == 1 && first < end; ++first) {
    Item item = outcome_of(make, first);
    executor.checkpoint();
    use(item);
  }
  if (first >= end) return;
  constexpr std::size_t items_per_thread = 4;
  executor.within_limit([&] {
    tbb::parallel_pipeline(
        std::min(items_per_thread * executor.threads(), most_at_once),
        tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, count_out) &
            tbb::make_filter<std::size_t, Token>(tbb::filter_mode::parallel, attempt) &
            tbb::make_filter<Token, void>(tbb::filter_mode::serial_in_order, deliver));
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace erpmeter::engine
