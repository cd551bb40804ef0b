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

  // One file's samples, which stay where they are and must outlive the tensor.
  static Tensor borrowing(const double* samples, Shape shape) {
    Tensor tensor;
    tensor.shape_ = shape;
    tensor.borrowed_ = samples;
    return tensor;
  }

  // The files must have this tensor's shape. Borrowed ones that follow each other, as those of a
  // pack do, are not copied.
  void append(const Tensor& files, std::size_t most_files) {
    if (shape_.files == 0) borrowed_ = files.borrowed_;
    if (borrowed_ == nullptr || borrowed_ + offset(shape_.files, 0, 0) != files.borrowed_) {
      samples_.reserve(offset(most_files, 0, 0));
      take_copy();
      samples_.insert(samples_.end(), files.at(0), files.at(files.shape_.files));
    }
    shape_.files += files.shape_.files;
  }

  // Not for a borrowed one.
  double* at(std::size_t file, std::size_t bin = 0, std::size_t channel = 0) {
    return samples_.data() + offset(file, bin, channel);
  }
  [[nodiscard]] const double* at(std::size_t file, std::size_t bin = 0,
                                 std::size_t channel = 0) const {
    return (borrowed_ != nullptr ? borrowed_ : samples_.data()) + offset(file, bin, channel);
  }

  [[nodiscard]] lanes::Waveforms waveforms() const {
    return {.doubles = at(0),
            .count = shape_.files * shape_.bins * shape_.channels,
            .stride = shape_.samples};
  }

  template <class Archive>
  void serialize(Archive& archive) {
    take_copy();
    archive(shape_, samples_);
  }

 private:
  void take_copy() {
    if (borrowed_ != nullptr) samples_.assign(borrowed_, borrowed_ + offset(shape_.files, 0, 0));
    borrowed_ = nullptr;
  }

  [[nodiscard]] std::size_t offset(std::size_t file, std::size_t bin, std::size_t channel) const {
    return ((file * shape_.bins + bin) * shape_.channels + channel) * shape_.samples;
  }

  Shape shape_;
  Buffer<double> samples_;
  const double* borrowed_ = nullptr;
};

}  // namespace erpmeter::engine
