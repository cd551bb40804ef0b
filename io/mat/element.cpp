#include "io/mat/element.hpp"

#include <algorithm>

#include "base/errors.hpp"

namespace erpmeter::io::mat {
namespace {

constexpr std::size_t word_bytes = 4;
constexpr int most_depth = 100;

// Data of up to four bytes shares eight with its tag, whose first word then holds the size too.
bool is_small(const char* tag) { return load<std::uint32_t>(tag) >> 16 != 0; }

void swap_items(std::span<char> bytes, std::size_t size) {
  for (; bytes.size() >= size; bytes = bytes.subspan(size)) std::ranges::reverse(bytes.first(size));
}

}  // namespace

void refuse_damaged(std::string_view fault) {
  refuse_data("the file is truncated or damaged ({}); copy or save it again", fault);
}

Element take_element(std::string_view& bytes) {
  if (bytes.size() < tag_bytes) refuse_damaged("it ends where more data should follow");
  const auto word = load<std::uint32_t>(bytes.data());
  if (is_small(bytes.data())) {
    if (word >> 16 > word_bytes) refuse_damaged("a short element is too long");
    const Element element{static_cast<Type>(word & 0xFFFF), bytes.substr(word_bytes, word >> 16)};
    bytes.remove_prefix(tag_bytes);
    return element;
  }
  const std::size_t size = load<std::uint32_t>(bytes.data() + word_bytes);
  bytes.remove_prefix(tag_bytes);
  if (size > bytes.size()) {
    refuse_damaged(fmt::format("{} bytes are announced, but {} follow", size, bytes.size()));
  }
  const Element element{static_cast<Type>(word), bytes.substr(0, size)};
  bytes.remove_prefix(element.type == Type::compressed ? size
                                                       : std::min(padded(size), bytes.size()));
  return element;
}

std::size_t swap_element(std::span<char> bytes, int depth) {
  if (depth > most_depth) refuse_damaged(fmt::format("data is nested over {} deep", most_depth));
  if (bytes.size() >= tag_bytes) {
    swap_items(bytes.first(word_bytes), word_bytes);
    if (!is_small(bytes.data())) swap_items(bytes.subspan(word_bytes, word_bytes), word_bytes);
  }
  std::string_view rest(bytes.data(), bytes.size());
  const Element element = take_element(rest);
  std::span data = bytes.subspan(element.data.data() - bytes.data(), element.data.size());
  if (element.type == Type::matrix) {
    while (!data.empty()) data = data.subspan(swap_element(data, depth + 1));
  } else if (item_bytes(element.type) > 1) {
    swap_items(data, item_bytes(element.type));
  }
  return bytes.size() - rest.size();
}

std::size_t item_bytes(Type type) {
  switch (type) {
    case Type::int16:
    case Type::uint16:
    case Type::utf16:
      return 2;
    case Type::int32:
    case Type::uint32:
    case Type::float32:
    case Type::utf32:
      return 4;
    case Type::float64:
    case Type::int64:
    case Type::uint64:
      return 8;
    default:
      return 1;
  }
}

}  // namespace erpmeter::io::mat
