// The standard library's distributions differ between compilers, and a seed should not.
#pragma once

#include <Random123/philox.h>

#include <cmath>
#include <cstdint>
#include <numbers>

namespace erpmeter::engine {

// Each has its own stream, so that turning one thing off changes nothing else.
enum class RandomUse : std::uint8_t { erpset, behavior, blinks, drift, eeg };

class RandomStream {
 public:
  // A use may have several parts.
  RandomStream(std::uint64_t seed, std::uint64_t person, RandomUse use, std::uint64_t part = 0)
      : key_{{seed}}, stream_(part << 40 | static_cast<std::uint64_t>(use) << 32 | person) {}

  // The 128 bits at any place in the stream.
  [[nodiscard]] r123::Philox2x64::ctr_type bits_at(std::uint64_t place) const {
    return r123::Philox2x64()({{place, stream_}}, key_);
  }

  // Between 0 and 1, both excluded.
  double uniform() { return (static_cast<double>(bits_at(++place_)[0] >> 12) + 0.5) * 0x1p-52; }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  r123::Philox2x64::key_type key_;
  std::uint64_t stream_;
  std::uint64_t place_ = 0;
};

}  // namespace erpmeter::engine
