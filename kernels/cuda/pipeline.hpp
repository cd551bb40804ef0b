// Device memory that is reused, and chunks of work that take turns on two streams.
#pragma once

#include <cstddef>
#include <functional>

#include "kernels/cuda/device.hpp"

namespace erpmeter::cuda {

// Memory that only grows, because allocating makes the whole device wait.
class Store {
 public:
  Store(Device& device, bool is_pinned) : device_(&device), is_pinned_(is_pinned) {}

  // What it held is lost.
  template <class T>
  T* room_for(std::size_t count) {
    if (count * sizeof(T) > bytes_) {
      release();
      memory_ = is_pinned_ ? device_->allocate_pinned(count * sizeof(T))
                           : device_->allocate(count * sizeof(T));
      bytes_ = count * sizeof(T);
    }
    return static_cast<T*>(memory_.get());
  }

  // For inputs that all chunks share: they are on the device when this returns.
  template <class T>
  const T* fill(const T* host, std::size_t count) {
    T* copy = room_for<T>(count);
    if (count == 0) return copy;
    device_->upload(0, copy, host, count * sizeof(T));
    device_->wait(0);
    return copy;
  }

  void release() {
    memory_.reset();
    bytes_ = 0;
  }

 private:
  Device* device_;
  bool is_pinned_;
  Memory memory_;
  std::size_t bytes_ = 0;
};

// One stream and its memory.
class Slot {
 public:
  Slot(Device& device, int stream);

  [[nodiscard]] int stream() const { return stream_; }
  Store& host_input() { return host_input_; }
  Store& input() { return input_; }
  Store& scratch() { return scratch_; }

  // Room on the device for the results of `count` waveforms.
  lanes::Results results_for(std::size_t measures, std::size_t count, bool has_landmarks);

  // Queues their download. deliver() gets them on the host when the slot is next finished.
  void download(std::function<void(const lanes::Results&)> deliver);
  void finish();
  void release();

  static std::size_t result_bytes(std::size_t measures, bool has_landmarks);

 private:
  [[nodiscard]] lanes::Results laid_out_in(Store& store) const;

  Device* device_;
  int stream_;
  Store host_input_;
  Store input_;
  Store scratch_;
  Store output_;
  Store host_output_;
  std::size_t measures_ = 0;
  std::size_t count_ = 0;
  bool has_landmarks_ = false;
  std::function<void(const lanes::Results&)> deliver_;
};

// Copies the scores of `count` waveforms, for every measure, from one place in results to another.
void copy_results(const lanes::Results& from, std::size_t from_first, const lanes::Results& to,
                  std::size_t to_first, std::size_t measures, std::size_t count);

}  // namespace erpmeter::cuda
