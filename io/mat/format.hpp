// The constants of MAT level 5, as in MathWorks' "MAT-File Format".
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace erpmeter::io::mat {

static_assert(std::endian::native == std::endian::little);

inline constexpr std::size_t header_bytes = 128;
inline constexpr std::size_t tag_bytes = 8;

// How an element's bytes are stored, which need not be the class of the array.
enum class Type : std::uint32_t {
  int8 = 1,
  uint8 = 2,
  int16 = 3,
  uint16 = 4,
  int32 = 5,
  uint32 = 6,
  float32 = 7,
  float64 = 9,
  int64 = 12,
  uint64 = 13,
  matrix = 14,
  compressed = 15,
  utf8 = 16,
  utf16 = 17,
  utf32 = 18,
};

enum class Class : std::uint8_t {
  cell = 1,
  structure = 2,
  character = 4,
  float64 = 6,
  float32 = 7,
  uint64 = 15,  // the last of the numeric classes
  opaque = 17,
};

inline constexpr std::uint32_t complex_flag = 0x800;

constexpr std::size_t padded(std::size_t bytes) { return (bytes + 7) / 8 * 8; }

template <class T>
T load(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

}  // namespace erpmeter::io::mat
