#include "io/mat/reader.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>

#include "io/files/inflate.hpp"

namespace erpmeter::io::mat {
namespace {

constexpr std::size_t version_offset = 124;
constexpr std::size_t most_element_bytes = tag_bytes + 0xFFFFFFFF;

std::string_view version_and_order(std::string_view start) {
  return start.size() < header_bytes ? "" : start.substr(version_offset, 4);
}

// The inflated size is in the stream's own first bytes. libdeflate cannot stop early, but it leaves
// those bytes behind when it runs out of room. It does not promise to, so this is only a guess.
std::size_t guess_inflated_size(std::string_view stream, bool is_big_endian) {
  std::array<char, 512> start{};
  libdeflate_zlib_decompress(decompressor(), stream.data(), stream.size(), start.data(),
                             start.size(), nullptr);
  const auto size = load<std::uint32_t>(start.data() + 4);
  if (size == 0) return 2 * stream.size();
  return tag_bytes + padded(is_big_endian ? __builtin_bswap32(size) : size);
}

// Verifies the checksum.
Buffer<char> inflate(std::string_view stream, bool is_big_endian) {
  const std::size_t most = std::min(stream.size() * most_deflate_ratio, most_element_bytes);
  std::size_t room = guess_inflated_size(stream, is_big_endian);
  if (room > most + tag_bytes)
    refuse_damaged("a variable claims more data than the file could hold");
  for (;; room = std::min(2 * room, most)) {
    Buffer<char> bytes(room);
    std::size_t size = 0;
    const libdeflate_result result = libdeflate_zlib_decompress(
        decompressor(), stream.data(), stream.size(), bytes.data(), room, &size);
    if (result == LIBDEFLATE_SUCCESS) {
      bytes.resize(size);
      return bytes;
    }
    if (result != LIBDEFLATE_INSUFFICIENT_SPACE || room >= most) {
      refuse_damaged("its compressed data fails the checksum");
    }
  }
}

Element take_top_element(std::span<char>& bytes, bool is_big_endian) {
  if (is_big_endian) swap_element(bytes);
  std::string_view rest(bytes.data(), bytes.size());
  const Element element = take_element(rest);
  bytes = bytes.last(rest.size());
  return element;
}

}  // namespace

bool is_level_5(std::string_view start) {
  using namespace std::literals;
  return version_and_order(start) == "\0\1IM"sv || version_and_order(start) == "\1\0MI"sv;
}

bool is_version_7_3(std::string_view start) {
  using namespace std::literals;
  return version_and_order(start) == "\0\2IM"sv;
}

Reader::Reader(Buffer<char> file) { read_variables(storage_.emplace_back(std::move(file))); }

Reader::Reader(const os::File& file)
    : mapping_(file.map_for_reading()),
      mapped_(static_cast<const char*>(mapping_.get()), file.size()) {
  // Only a big-endian file is changed as it is read, and so needs a copy.
  if (version_and_order(mapped_).ends_with('I')) {
    read_variables(storage_.emplace_back(mapped_.begin(), mapped_.end()));
  } else {
    read_variables({const_cast<char*>(mapped_.data()), mapped_.size()});
  }
}

std::optional<std::size_t> Reader::offset_in_file(std::string_view bytes) const {
  const std::less<> is_before;
  if (is_before(bytes.data(), mapped_.data()) ||
      !is_before(bytes.data(), mapped_.data() + mapped_.size()))
    return std::nullopt;
  return bytes.data() - mapped_.data();
}

void Reader::read_variables(std::span<char> file) {
  if (!is_level_5({file.data(), file.size()})) refuse_damaged("it has no MAT header");
  const bool is_big_endian = file[header_bytes - 1] == 'I';
  std::span<char> rest = file.subspan(header_bytes);
  while (!rest.empty()) {
    Element element = take_top_element(rest, is_big_endian);
    if (element.type == Type::compressed) {
      std::span<char> inflated = storage_.emplace_back(inflate(element.data, is_big_endian));
      element = take_top_element(inflated, is_big_endian);
    }
    variables_.emplace_back(element, "");
  }
}

}  // namespace erpmeter::io::mat
