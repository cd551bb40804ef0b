// Arrays of numbers as text that a page can hold.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <string>
#include <string_view>

#include "engine/data/plane.hpp"

namespace erpmeter::report {

static_assert(std::endian::native == std::endian::little, "the page reads little-endian numbers");

inline float narrowed(double value) {
  return engine::is_drawable(value) ? static_cast<float>(value) : std::nanf("");
}

template <class Numbers>
std::string base64(const Numbers& numbers) {
  const std::span<const std::byte> bytes = std::as_bytes(std::span(numbers));
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - first);
    unsigned bits = 0;
    for (std::size_t i = 0; i < count; ++i)
      bits |= std::to_integer<unsigned>(bytes[first + i]) << (16 - 8 * i);
    for (std::size_t i = 0; i <= count; ++i)
      text[first / 3 * 4 + i] = digits[bits >> (18 - 6 * i) & 63];
  }
  return text;
}

}  // namespace erpmeter::report
