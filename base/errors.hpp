// Throwing errors with formatted, one-line messages.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <string_view>
#include <utility>

#include "base/text.hpp"
#include "erpmeter/error.hpp"

namespace erpmeter {

template <class... Args>
[[noreturn]] void refuse_usage(fmt::format_string<Args...> message, Args&&... args) {
  throw UsageError(one_line(fmt::format(message, std::forward<Args>(args)...)));
}

template <class... Args>
[[noreturn]] void refuse_data(fmt::format_string<Args...> message, Args&&... args) {
  throw DataError(one_line(fmt::format(message, std::forward<Args>(args)...)));
}

// Runs `work`, and starts the message of any error with `place`, such as a file's name.
template <class Work>
decltype(auto) at_place(std::string_view place, Work work) {
  try {
    return work();
  } catch (const UsageError& error) {
    refuse_usage("{}: {}", place, error.what());
  } catch (const DataError& error) {
    refuse_data("{}: {}", place, error.what());
  }
}

}  // namespace erpmeter
