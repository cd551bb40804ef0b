// A mean and SD that are built up value by value, without the cancellation of a sum of squares.
#pragma once

#include <cmath>
#include <cstdint>

namespace erpmeter {

struct Moments {
  std::uint64_t count = 0;
  double mean = 0;
  double squares = 0;  // of the deviations from the mean

  // Chan, Golub and LeVeque's update.
  void add(const Moments& other) {
    if (other.count == 0) return;
    const double step = other.mean - mean;
    const double share =
        static_cast<double>(other.count) / static_cast<double>(count + other.count);
    squares += other.squares + step * step * share * static_cast<double>(count);
    mean += step * share;
    count += other.count;
  }
  void add(double value) { add(Moments{1, value, 0}); }

  // The sample SD: NaN for fewer than two values.
  [[nodiscard]] double sd() const {
    return count < 2 ? std::nan("") : std::sqrt(squares / static_cast<double>(count - 1));
  }
};

}  // namespace erpmeter
