// The largest data that erpmeter takes. docs/large-studies.md lists every limit.
#pragma once

#include <cstddef>
#include <string_view>

#include "base/errors.hpp"

namespace erpmeter {

inline constexpr std::size_t most_bins = 100'000;
inline constexpr std::size_t most_channels = 100'000;
inline constexpr std::size_t most_samples = 1'000'000;
inline constexpr std::size_t most_values = 1'000'000'000;  // in one ERPset
inline constexpr std::size_t most_recorded_channels = 10'000;
inline constexpr std::size_t most_recorded_samples = 10'000'000'000;  // of each channel
inline constexpr std::size_t most_events = 10'000'000;                // in one recording
inline constexpr int most_listed_bins = 10'000;                       // in an event list
inline constexpr int most_butterworth_order = 64;                     // of a recording's filter
inline constexpr int most_fir_order = 100'000;
inline constexpr std::size_t most_text_bytes = std::size_t{64} << 20;

// Readers call it before they make room for the samples.
inline void check_size(std::size_t bins, std::size_t channels, std::size_t samples) {
  const auto check = [](std::size_t count, std::size_t most, std::string_view what) {
    if (count > most)
      refuse_data("it has {} {}, and the limit is {}; save it in parts", count, what, most);
  };
  check(bins, most_bins, "bins");
  check(channels, most_channels, "channels");
  check(samples, most_samples, "samples in a waveform");
  check(bins * channels * samples, most_values, "samples in all");
}

inline void check_text_size(std::size_t bytes) {
  if (bytes > most_text_bytes) {
    refuse_data(
        "it has {} bytes, and the limit for text is {} MiB; check that it is the right file", bytes,
        most_text_bytes >> 20);
  }
}

}  // namespace erpmeter
