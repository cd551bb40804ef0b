// The little that the back end asks of a GPU. Tests put a model of one in its place.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "kernels/cuda/bodies.hpp"

namespace erpmeter::cuda {

class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr int stream_count = 2;

using Memory = std::unique_ptr<void, std::function<void(void*)>>;
using Kernel = std::variant<MeasureKernel, WeightKernel, ResampleKernel, PointKernel>;

// Every failure is a DeviceError. Copies and launches only join a stream's queue: they are not
// known to be done, nor their memory free to change, until wait() returns.
class Device {
 public:
  virtual ~Device() = default;

  [[nodiscard]] virtual std::size_t free_bytes() const = 0;
  virtual Memory allocate(std::size_t bytes) = 0;
  virtual Memory allocate_pinned(std::size_t bytes) = 0;

  virtual void upload(int stream, void* device, const void* host, std::size_t bytes) = 0;
  virtual void download(int stream, void* host, const void* device, std::size_t bytes) = 0;
  virtual void launch(int stream, const Kernel& kernel) = 0;
  virtual void wait(int stream) = 0;
};

// Both throw if there is no usable device, with the reason.
std::vector<std::string> describe_devices();
std::unique_ptr<Device> open_device();

}  // namespace erpmeter::cuda
