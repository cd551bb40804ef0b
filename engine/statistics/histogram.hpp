// Counts of values whose range is not known in advance, in bounded memory.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace erpmeter::engine {

// Bars start at multiples of a power of two, so that they merge exactly when the range grows.
class Histogram {
 public:
  // Passes over values that are not finite.
  void add(std::span<const double> values);

  [[nodiscard]] double start() const { return static_cast<double>(first_) * width_; }
  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] const std::vector<std::uint64_t>& counts() const { return counts_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(lowest_, highest_, width_, first_, counts_);
  }

 private:
  void cover(double lowest, double highest);

  double lowest_ = 0;
  double highest_ = 0;
  double width_ = 0;
  std::int64_t first_ = 0;
  std::vector<std::uint64_t> counts_;
};

}  // namespace erpmeter::engine
