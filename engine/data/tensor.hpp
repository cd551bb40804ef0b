// Waveforms packed as files × bins × channels × samples, contiguous and aligned.
#pragma once

#include <cstddef>
#include <vector>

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

  // Some bins of one file's samples, which stay where they are and must outlive the tensor.
  // `places` are theirs among the `stored_bins` that are there.
  static Tensor borrowing(const double* samples, Shape shape, std::vector<std::size_t> places,
                          std::size_t stored_bins) {
    Tensor tensor;
    tensor.shape_ = shape;
    tensor.borrowed_ = {samples, std::move(places), stored_bins};
    return tensor;
  }

  // The files must have this tensor's shape. Borrowed ones that follow each other, as those of a
  // pack or an array do, are not copied.
  void append(const Tensor& files, std::size_t most_files) {
    if (shape_.files == 0) borrowed_ = files.borrowed_;
    if (!is_borrowed() ||
        borrowed_.samples + offset(shape_.files, 0, 0) != files.borrowed_.samples) {
      samples_.reserve(most_files * shape_.bins * shape_.channels * shape_.samples);
      take_copy();
      files.copy_to(samples_);
    }
    shape_.files += files.shape_.files;
  }

  // Not for a borrowed one.
  double* at(std::size_t file, std::size_t bin = 0, std::size_t channel = 0) {
    return samples_.data() + offset(file, bin, channel);
  }
  [[nodiscard]] const double* at(std::size_t file, std::size_t bin = 0,
                                 std::size_t channel = 0) const {
    return data() + offset(file, place_of(bin), channel);
  }

  // A borrowed one may have other bins between its own.
  [[nodiscard]] std::size_t stored_bins() const {
    return is_borrowed() ? borrowed_.bins : shape_.bins;
  }
  [[nodiscard]] std::size_t place_of(std::size_t bin) const {
    return is_borrowed() ? borrowed_.places[bin] : bin;
  }

  // All that are stored.
  [[nodiscard]] lanes::Waveforms waveforms() const {
    return {.doubles = data(),
            .count = shape_.files * stored_bins() * shape_.channels,
            .stride = shape_.samples};
  }

  // Keeps only the shape, and where the bins were.
  void forget_samples() { samples_ = Buffer<double>(); }

  template <class Archive>
  void serialize(Archive& archive) {
    take_copy();
    archive(shape_, samples_);
  }

 private:
  struct Borrowed {
    const double* samples = nullptr;
    std::vector<std::size_t> places;
    std::size_t bins = 0;
  };

  [[nodiscard]] bool is_borrowed() const { return borrowed_.samples != nullptr; }
  [[nodiscard]] const double* data() const {
    return is_borrowed() ? borrowed_.samples : samples_.data();
  }

  void copy_to(Buffer<double>& samples) const {
    for (std::size_t i = 0; i < shape_.files * shape_.bins; ++i) {
      const double* bin = at(i / shape_.bins, i % shape_.bins);
      samples.insert(samples.end(), bin, bin + shape_.channels * shape_.samples);
    }
  }

  void take_copy() {
    if (is_borrowed()) copy_to(samples_);
    borrowed_ = {};
  }

  [[nodiscard]] std::size_t offset(std::size_t file, std::size_t bin, std::size_t channel) const {
    return ((file * stored_bins() + bin) * shape_.channels + channel) * shape_.samples;
  }

  Shape shape_;
  Buffer<double> samples_;
  Borrowed borrowed_;
};

}  // namespace erpmeter::engine
