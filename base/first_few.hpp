#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>
#include <string>

namespace erpmeter {

// "a, b, c and 4 more", so that a message stays short.
inline std::string first_few(std::span<const std::string> items, std::size_t most = 8) {
  const std::string named =
      fmt::format("{}", fmt::join(items.first(std::min(items.size(), most)), ", "));
  return items.size() > most ? fmt::format("{} and {} more", named, items.size() - most) : named;
}

}  // namespace erpmeter
