// Waveforms packed as files × bins × channels × samples, contiguous and aligned.
#pragma once

#include <cstddef>

#include "erpmeter/buffer.hpp"
#include "kernels/lanes/batch.hpp"

namespace erpmeter::engine {

class Tensor {
 public:
  struct Shape {
    std::size_t files = 0;
    std::size_t bins = 0;
    std::size_t channels = 0;
    std::size_t samples = 0;
  };

  Tensor() = default;
  explicit Tensor(Shape shape)
      : shape_(shape), samples_(shape.files * shape.bins * shape.channels * shape.samples) {}

  [[nodiscard]] const Shape& shape() const { return shape_; }

  void reserve(std::size_t files) { samples_.reserve(offset(files, 0, 0)); }
  // The files must have this tensor's shape.
  void append(const Tensor& files) {
    samples_.insert(samples_.end(), files.samples_.begin(), files.samples_.end());
    shape_.files += files.shape_.files;
  }

  double* at(std::size_t file, std::size_t bin = 0, std::size_t channel = 0) {
    return samples_.data() + offset(file, bin, channel);
  }
  [[nodiscard]] const double* at(std::size_t file, std::size_t bin = 0,
                                 std::size_t channel = 0) const {
    return samples_.data() + offset(file, bin, channel);
  }

  [[nodiscard]] lanes::Waveforms waveforms() const {
    return {.doubles = samples_.data(),
            .count = shape_.files * shape_.bins * shape_.channels,
            .stride = shape_.samples};
  }

 private:
  [[nodiscard]] std::size_t offset(std::size_t file, std::size_t bin, std::size_t channel) const {
    return ((file * shape_.bins + bin) * shape_.channels + channel) * shape_.samples;
  }

  Shape shape_;
  Buffer<double> samples_;
};

}  // namespace erpmeter::engine
