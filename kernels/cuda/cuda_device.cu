// The only file that calls CUDA. It uses the first visible device.
#include <cuda_runtime.h>

#include <array>
#include <type_traits>

#include "kernels/cuda/device.hpp"

namespace erpmeter::cuda {
namespace {

void check(cudaError_t error, const char* action) {
  if (error == cudaSuccess) return;
  // Otherwise the next launch would report this error as its own.
  cudaGetLastError();
  if (error == cudaErrorInsufficientDriver) {
    throw DeviceError("there is no NVIDIA driver, or it is too old for CUDA " +
                      std::to_string(CUDART_VERSION / 1000));
  }
  throw DeviceError(std::string(action) + ": " + cudaGetErrorString(error));
}

struct ThreadBlock {
  std::ptrdiff_t index;
  double* shared;

  template <class Work>
  ERPMETER_LANE void for_each_thread([[maybe_unused]] Work work) const {
#ifdef __CUDA_ARCH__
    work(static_cast<int>(threadIdx.x));
    __syncthreads();
#endif
  }
};

// Asking for one block at least lets the compiler take the registers that it needs, and not spill.
template <class Body>
__global__ void __launch_bounds__(block_threads, 1) run_blocks(const __grid_constant__ Body body) {
  // Shared memory is taken from the L1 cache, so only the kernel that stages asks for it.
  __shared__ double shared[std::is_same_v<Body, MeasureKernel> ? staging_doubles : 1];
  body.run(ThreadBlock{blockIdx.x, shared});
}

class CudaDevice final : public Device {
 public:
  CudaDevice() {
    cudaFuncAttributes attributes{};
    check(cudaFuncGetAttributes(&attributes, run_blocks<MeasureKernel>), "loading the kernels");
    for (Stream& stream : streams_) {
      cudaStream_t created = nullptr;
      check(cudaStreamCreateWithFlags(&created, cudaStreamNonBlocking), "creating a stream");
      stream.reset(created);
    }
  }

  std::size_t free_bytes() const override {
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for free memory");
    return free;
  }

  // Releasing cannot report a failure. One that matters shows in the next checked call.
  Memory allocate(std::size_t bytes) override {
    void* memory = nullptr;
    check(cudaMalloc(&memory, bytes), "allocating device memory");
    return {memory, cudaFree};
  }

  Memory allocate_pinned(std::size_t bytes) override {
    void* memory = nullptr;
    check(cudaMallocHost(&memory, bytes), "allocating pinned memory");
    return {memory, cudaFreeHost};
  }

  void upload(int stream, void* device, const void* host, std::size_t bytes) override {
    check(cudaMemcpyAsync(device, host, bytes, cudaMemcpyHostToDevice, streams_[stream].get()),
          "copying to the device");
  }

  void download(int stream, void* host, const void* device, std::size_t bytes) override {
    check(cudaMemcpyAsync(host, device, bytes, cudaMemcpyDeviceToHost, streams_[stream].get()),
          "copying from the device");
  }

  void launch(int stream, const Kernel& kernel) override {
    std::visit([&](const auto& body) { start(body, streams_[stream].get()); }, kernel);
    check(cudaGetLastError(), "launching a kernel");
  }

  void wait(int stream) override {
    check(cudaStreamSynchronize(streams_[stream].get()), "running a kernel");
  }

 private:
  struct DestroyStream {
    void operator()(cudaStream_t stream) const { cudaStreamDestroy(stream); }
  };
  using Stream = std::unique_ptr<CUstream_st, DestroyStream>;

  template <class Body>
  static void start(const Body& body, cudaStream_t stream) {
    run_blocks<<<static_cast<unsigned>(body.blocks()), block_threads, 0, stream>>>(body);
  }

  std::array<Stream, stream_count> streams_;
};

}  // namespace

std::vector<std::string> describe_devices() {
  int count = 0;
  check(cudaGetDeviceCount(&count), "looking for a GPU");
  std::vector<std::string> descriptions;
  for (int device = 0; device < count; ++device) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, device), "asking about a GPU");
    descriptions.push_back(std::string(properties.name) + ", " +
                           std::to_string(properties.totalGlobalMem >> 20) +
                           " MiB, compute capability " + std::to_string(properties.major) + "." +
                           std::to_string(properties.minor));
  }
  return descriptions;
}

std::unique_ptr<Device> open_device() {
  if (describe_devices().empty()) throw DeviceError("there is no NVIDIA GPU");
  return std::make_unique<CudaDevice>();
}

}  // namespace erpmeter::cuda
