// Takes the place of cuda_device.cu in a build without CUDA.
#include "kernels/cuda/device.hpp"

namespace erpmeter::cuda {
namespace {

constexpr const char* reason = "this erpmeter was built without CUDA";

}  // namespace

std::vector<std::string> describe_devices() { throw DeviceError(reason); }
std::unique_ptr<Device> open_device() { throw DeviceError(reason); }

}  // namespace erpmeter::cuda
