// How a recording stores its numbers, with the loops that turn them into frames.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <vector>

namespace erpmeter::io {

// BDF's, which are little-endian.
struct Int24 {
  std::uint8_t low;
  std::uint8_t middle;
  std::int8_t high;

  explicit operator double() const { return high * 0x10000 + (middle << 8 | low); }
};

// The channels that are taken from each stored frame.
struct Picks {
  std::size_t stored_channels = 0;
  std::vector<std::size_t> indices;
  std::vector<double> scales;
  bool are_adjacent = false;
};

// value = stored × scale + offset
struct Calibration {
  double scale = 1;
  double offset = 0;
};

struct Encoding {
  std::size_t bytes;
  bool is_native_float;
  double (*number_at)(const char* stored);
  void (*convert_frames)(const char* stored, std::size_t count, const Picks& picks, float* frames);
  // One channel's samples, to every `stride`th float.
  void (*convert_run)(const char* stored, std::size_t count, Calibration calibration,
                      std::size_t stride, float* frames);
};

template <class T, std::endian order>
struct Decoder {
  static double number_at(const char* stored) {
    T value;
    std::memcpy(&value, stored, sizeof value);
    if constexpr (order == std::endian::native) {
      return static_cast<double>(value);
    } else if constexpr (sizeof(T) == 2) {
      return std::bit_cast<T>(__builtin_bswap16(std::bit_cast<std::uint16_t>(value)));
    } else if constexpr (sizeof(T) == 4) {
      return std::bit_cast<T>(__builtin_bswap32(std::bit_cast<std::uint32_t>(value)));
    } else {
      return std::bit_cast<T>(__builtin_bswap64(std::bit_cast<std::uint64_t>(value)));
    }
  }

  static void convert_frames(const char* __restrict stored, std::size_t count, const Picks& picks,
                             float* __restrict frames) {
    const std::size_t channels = picks.indices.size();
    const std::size_t frame_bytes = picks.stored_channels * sizeof(T);
    const std::size_t* indices = picks.indices.data();
    const double* scales = picks.scales.data();
    const auto convert = [&](auto index_of) {
      for (std::size_t i = 0; i < count; ++i, stored += frame_bytes, frames += channels) {
        for (std::size_t c = 0; c < channels; ++c)
          frames[c] = static_cast<float>(number_at(stored + index_of(c) * sizeof(T)) * scales[c]);
      }
    };
    if (picks.are_adjacent)
      return convert([first = indices[0]](std::size_t c) { return first + c; });
    convert([=](std::size_t c) { return indices[c]; });
  }

  static void convert_run(const char* __restrict stored, std::size_t count, Calibration calibration,
                          std::size_t stride, float* __restrict frames) {
    for (std::size_t i = 0; i < count; ++i) {
      frames[i * stride] = static_cast<float>(
          number_at(stored + i * sizeof(T)) * calibration.scale + calibration.offset);
    }
  }
};

template <class T, std::endian order = std::endian::little>
inline constexpr Encoding encoding_of{
    sizeof(T), std::is_same_v<T, float>&& order == std::endian::native,
    Decoder<T, order>::number_at, Decoder<T, order>::convert_frames,
    Decoder<T, order>::convert_run};

}  // namespace erpmeter::io
